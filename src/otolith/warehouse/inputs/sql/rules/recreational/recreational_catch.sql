{{ model(
    grain="the catch of a mode and area in a state's wave",
    key=["catch_id"],
) }}
-- Recreational catch after all rules, with its weight. The weights of the headboat survey and of
-- the centre count, and MRIP's if so asked. Other fish take a sampled mean or, lacking that, the
-- year's stated mean.
WITH counts AS (
    SELECT catch_id, source, year, wave, state, coast, mode, area, file, file_row,
        is_filled, is_proxy, landed_fish, donor, mean_kg, mean_kg_variance,
        source IN ('headboat', 'genrec') OR uses_stated_weights AS is_stated,
        if(is_stated, unweighed_fish, landed_fish) AS fish_to_weigh,
        if(is_stated, stated_kg, 0) AS counted_kg
    FROM rule_recreational_counts
    CROSS JOIN setting_recreational
    LEFT JOIN rule_mean_weights USING (catch_id)
)

SELECT catch_id, source, year, wave, state, coast, mode, area, file, file_row,
    is_filled, is_proxy, landed_fish, donor, mean_kg_variance, fish_to_weigh,
    counted_kg + if(fish_to_weigh = 0, 0, fish_to_weigh * coalesce(
        mean_kg,
        sum(counted_kg) OVER yearly / nullif(sum(landed_fish - fish_to_weigh) OVER yearly, 0)
    )) AS landed_kg
FROM counts
WINDOW yearly AS (PARTITION BY year, source)
