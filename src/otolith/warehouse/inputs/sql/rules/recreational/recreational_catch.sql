-- Recreational catch after all rules, with its weight. The weights of the headboat survey and of
-- the centre count, and MRIP's if so asked. Other fish take a sampled mean or, lacking that, the
-- year's stated mean.
WITH cells AS (
    SELECT counts.*, donor, mean_kg, mean_kg_variance,
        source IN ('headboat', 'genrec') OR uses_stated_weights AS is_stated,
        if(is_stated, unweighed_fish, landed_fish) AS fish_to_weigh,
        if(is_stated, stated_kg, 0) AS counted_kg
    FROM rule_recreational_counts AS counts
    CROSS JOIN setting_recreational
    LEFT JOIN rule_mean_weights USING (cell)
)

SELECT *, counted_kg + if(fish_to_weigh = 0, 0, fish_to_weigh * coalesce(
    mean_kg,
    sum(counted_kg) OVER yearly / nullif(sum(landed_fish - fish_to_weigh) OVER yearly, 0)
)) AS landed_kg
FROM cells
WINDOW yearly AS (PARTITION BY year, source)
