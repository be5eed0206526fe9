{{ model(
    grain="one year's composition",
    key=["fleet", "measure", "year"],
    needs=["setting_compositions"],
) }}
-- The samples behind each year of a composition, and whether they pass the cut-offs.
WITH counted AS (
    SELECT fleet, measure, year, sum(fish) AS fish, list(DISTINCT stratum) AS sampled_strata,
        min(origin) AS origin
    FROM rule_reweighted_classes
    GROUP BY ALL
),

visited AS (
    SELECT fleet, measure, year, count(DISTINCT trip_key) AS trips,
        nullif(count(DISTINCT vessel_key), 0) AS vessels
    FROM (
        SELECT DISTINCT sample, trip_key, vessel_key
        FROM rule_usable_fish AS fish
        SEMI JOIN rule_reweighted_classes AS classes ON fish.sample = classes.sample
            AND fish.length_bin IS NOT DISTINCT FROM classes.length_bin
            AND fish.age IS NOT DISTINCT FROM classes.age AND fish.is_random = classes.is_random
    )
    JOIN (SELECT DISTINCT sample, fleet, measure, year FROM rule_sample_batches) USING (sample)
    GROUP BY ALL
),

covered AS (
    SELECT fleet, measure, year,
        weighted_avg(list_contains(sampled_strata, stratum)::INT, coalesce(kg, landings.fish))
            AS sampled_share
    FROM rule_stratum_landings AS landings
    JOIN counted USING (fleet, measure, year)
    GROUP BY ALL
)

SELECT fleet, kind, measure, year, fish, trips, vessels, sampled_share,
    fish >= min_fish AND trips >= min_trips AS is_kept,
    if(counts_trips, trips, fish) AS sample_size, origin.file AS file, origin.row AS file_row
FROM counted
JOIN visited USING (fleet, measure, year)
JOIN setting_compositions USING (fleet, measure)
LEFT JOIN covered USING (fleet, measure, year)
WHERE is_input
