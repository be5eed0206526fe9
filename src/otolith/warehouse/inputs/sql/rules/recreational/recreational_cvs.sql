{{ model(
    grain="a series in a year",
    key=["fleet", "kind", "year"],
) }}
-- The CV of each series' sampled catch: from the design where there are interviews, and otherwise
-- from the published variances. The headboat survey is a census unless it states one.
-- A year that is all in the centre's pounds has each estimate count by its weight.
WITH years AS (
    SELECT year, bool_and(raw_table = 'genrec' AND (landed_kg > 0 OR landed_fish = 0) IS TRUE)
        AS is_all_weighed
    FROM rule_recreational_records
    WHERE share > 0
    GROUP BY year
),

amounts AS (
    SELECT fleet, kind, source, year, wave, state, coded_coast, stratum, sampling_unit,
        sampling_units,
        weighed.fleet IS NOT NULL AND (uses_stated_weights OR is_all_weighed) AS is_kg,
        share * if(kind = 'discards', released_fish, if(is_kg, landed_kg, landed_fish)) AS amount,
        share ** 2 * CASE
            WHEN kind = 'discards' THEN released_variance
            WHEN NOT is_kg THEN landed_variance
            -- The centre's pounds have no variance but that of their numbers.
            WHEN raw_table = 'genrec' THEN landed_variance * (landed_kg / nullif(landed_fish, 0)) ** 2
            ELSE landed_kg_variance
        END AS variance
    FROM rule_recreational_records
    JOIN years USING (year)
    JOIN setting_modes USING (mode)
    LEFT JOIN setting_series_in_weight AS weighed USING (fleet, kind)
    CROSS JOIN setting_recreational
    WHERE share > 0 AND amount > 0 AND NOT (
        kind = 'discards' AND source = 'headboat' AND year IN (SELECT year FROM rule_release_ratios)
    )
),

units AS (
    SELECT fleet, kind, year, wave, state, coded_coast, stratum, sampling_units AS n,
        sum(amount) AS amount
    FROM amounts
    WHERE source = 'mrip_catch'
    GROUP BY fleet, kind, year, wave, state, coded_coast, stratum, n, sampling_unit
),

parts AS (
    SELECT fleet, kind, year, sum(amount) AS total,
        if(n = 1, 0, greatest(n * sum(amount ** 2) - total ** 2, 0) / (n - 1)) AS variance
    FROM units
    GROUP BY fleet, kind, year, wave, state, coded_coast, stratum, n
    UNION ALL
    SELECT fleet, kind, year, amount, if(source = 'headboat', coalesce(variance, 0), variance)
    FROM amounts
    WHERE source <> 'mrip_catch'
)

SELECT fleet, kind, year, nullif(sqrt(sum_if_known(variance)), 0) / sum(total) AS cv
FROM parts
GROUP BY ALL
