{{ model(
    grain="the fish of a source, fleet and year that have one fate",
    key=["source", "fleet", "year", "fate", "is_used_otherwise"],
) }}
-- What becomes of the sampled fish whose gear, mode or project has a composition. A fish is used if
-- its class counts in a year that is kept, or in the lengths by which such a year's ages are raised.
WITH classes AS MATERIALIZED (
    SELECT row_number() OVER () AS class, batch, length_bin, age, is_random, has_length,
        is_length_imputed, is_weighed, has_weight, stands_for_fish, records, amount
    FROM (
        SELECT batch, length_bin, age, is_random, has_length, is_length_imputed, is_weighed,
            whole_kg IS NOT NULL AS has_weight, coalesce(survey_weight, 1) > 0 AS stands_for_fish,
            count(*) AS records, sum(fish) AS amount
        FROM rule_binned_fish
        GROUP BY ALL
    )
),

counted AS (
    SELECT sample, length_bin, age, is_random,
        CASE WHEN is_input THEN is_kept ELSE (fleet, year) IN (
            SELECT (fleet, year) FROM rule_sample_sizes WHERE is_kept
            INTERSECT SELECT (fleet, year) FROM rule_length_shares
        ) END AS is_counted
    FROM rule_reweighted_classes
    JOIN setting_compositions USING (fleet, measure)
    LEFT JOIN (SELECT fleet, measure, year, is_kept FROM rule_sample_sizes) USING (fleet, measure, year)
),

reached AS (
    SELECT class, any_value(source) AS source, min(fleet) AS fleet, any_value(year) AS year,
        bool_or(is_counted AND stands_for_fish) AS is_counted,
        bool_or(if(is_of_ages, classes.age, classes.length_bin) IS NOT NULL) AS is_measured,
        bool_or(is_of_ages AND classes.age IS NOT NULL AND by_length) AS is_aged_by_length,
        bool_or(NOT is_of_ages) AS wants_length,
        bool_or(sample IN (SELECT sample FROM rule_raised_classes
            EXCEPT SELECT sample FROM rule_weighted_classes)) AS lacks_landings
    FROM classes
    JOIN rule_sample_batches USING (batch)
    LEFT JOIN (
        SELECT sample AS counted_sample, length_bin, age, is_random, is_counted FROM counted
    ) AS counted
        ON counted_sample = sample AND counted.is_random = classes.is_random
        AND counted.length_bin IS NOT DISTINCT FROM classes.length_bin
        AND counted.age IS NOT DISTINCT FROM CASE WHEN is_of_ages THEN classes.age END
    GROUP BY class
)

SELECT source, fleet, year, fleet AS place,
    CASE
        WHEN year < first_year THEN 'earlier_year'
        WHEN year > last_year THEN 'later_year'
        WHEN is_counted THEN 'used'
        WHEN NOT stands_for_fish THEN 'no_fish'
        WHEN NOT is_random AND NOT (is_aged_by_length AND length_bin IS NOT NULL) THEN 'not_random'
        WHEN is_counted IS NOT NULL THEN 'cut_off'
        WHEN is_measured AND lacks_landings THEN 'no_landings'
        WHEN is_aged_by_length THEN 'unmatched_age'
        WHEN NOT wants_length AND age IS NULL THEN 'no_age'
        WHEN is_length_imputed THEN 'imputed_length'
        WHEN NOT has_length THEN 'no_length'
        WHEN length_bin IS NULL THEN 'outside_bins'
    END AS fate,
    is_random AND (gives_specimens OR (gives_numbers AND has_weight) OR (gives_weights AND is_weighed))
        AS is_used_otherwise,
    sum(records) AS records, sum(amount) AS amount
FROM classes
JOIN reached USING (class)
JOIN setting_read_samples USING (source)
CROSS JOIN setting_stock
GROUP BY ALL
