{{ model(
    grain="a class of a sample's fish",
    key=["sample", "length_bin", "age", "is_random"],
) }}
-- The weight of each class of fish, once its stratum is raised to its landings.
WITH strata AS (
    SELECT fleet, measure, year, stratum, sum(kg) / sum(weighed) AS sampled_kg,
        -- With no weights at all, the fish of all strata are taken to weigh the same.
        coalesce(sampled_kg, avg(sum(kg) / sum(weighed)) OVER (PARTITION BY fleet, measure, year), 1)
            AS mean_kg
    FROM rule_raised_classes
    GROUP BY fleet, measure, year, stratum
),

stratum_weights AS (
    SELECT fleet, measure, year, stratum,
        if(by_landings = 'weight', coalesce(kg, fish * mean_kg), coalesce(fish, kg / mean_kg)) AS landed,
        count(landed) OVER (PARTITION BY fleet, measure, year) > 0 AS is_by_landings
    FROM strata
    JOIN setting_compositions USING (fleet, measure)
    LEFT JOIN rule_stratum_landings USING (fleet, measure, year, stratum)
),

pools AS (
    -- A year without landings is one stratum.
    SELECT fleet, measure, year, stratum, sample, origin, length_bin, age, is_random, fish,
        source, stands_for, landed, if(is_by_landings, stratum, '') AS pool
    FROM rule_raised_classes
    JOIN stratum_weights USING (fleet, measure, year, stratum)
    WHERE landed IS NOT NULL OR NOT is_by_landings
)

-- Sources raise their fish on different scales, so within a stratum each counts by its fish.
SELECT fleet, measure, year, stratum, sample, origin, length_bin, age, is_random, fish,
    coalesce(landed, 1) * stands_for / sum(stands_for) OVER of_source
        * sum(fish) OVER of_source / sum(fish) OVER (PARTITION BY fleet, measure, year, pool) AS weight
FROM pools
WINDOW of_source AS (PARTITION BY fleet, measure, year, pool, source)
