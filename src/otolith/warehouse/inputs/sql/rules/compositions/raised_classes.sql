{{ model(
    grain="a class of a sample's fish: of one length bin and age, picked at random or not",
    key=["sample", "length_bin", "age", "is_random"],
) }}
-- Each sample's fish by length bin and age, and the fish of their trips' catch that they stand for.
WITH trips AS (
    SELECT sample, trip_key, sum(fish) AS sampled,
        coalesce(
            max(trip_fish),
            max(trip_whole_lb) * (SELECT size FROM setting_units WHERE unit = 'lb_whole')
                / weighted_avg(whole_kg, fish)
        ) AS stated
    FROM rule_usable_fish
    GROUP BY sample, trip_key
),

factors AS (
    -- A trip whose catch is unknown is taken to be like the others of its sample.
    SELECT sample, trip_key, greatest(coalesce(stated, usual), sampled) / sampled AS trip_factor
    FROM trips
    JOIN (SELECT sample, avg(stated) AS usual FROM trips GROUP BY ALL) USING (sample)
),

classes AS (
    SELECT sample, length_bin, age, is_random, sum(fish) AS fish, sum(raised) AS stands_for,
        sum(raised) FILTER (whole_kg IS NOT NULL) AS weighed, sum(raised * whole_kg) AS kg
    FROM (
        SELECT sample, length_bin, age, is_random, fish, whole_kg,
            fish * if(by_trip, coalesce(survey_weight, trip_factor), 1) AS raised
        FROM rule_usable_fish
        JOIN factors USING (sample, trip_key)
    )
    GROUP BY ALL
)

SELECT sample, length_bin, age, is_random, fish, stands_for, weighed, kg,
    fleet, measure, year, stratum, source, origin
FROM classes
JOIN (
    SELECT sample, fleet, measure, year, stratum, source, min({file: file, row: file_row}) AS origin
    FROM rule_sample_batches
    GROUP BY ALL
) USING (sample)
