{{ model(
    grain="a length bin of a fleet in a year",
    key=["fleet", "year", "length_bin"],
) }}
-- The weighted share of each length bin, in the years that pass the cut-offs.
WITH kept AS (
    SELECT fleet, measure, year
    FROM rule_usable_fish
    JOIN (
        SELECT DISTINCT sample, fleet, measure, year FROM rule_weighted_classes WHERE measure = 'length'
    ) USING (sample)
    JOIN setting_compositions USING (fleet, measure)
    GROUP BY fleet, measure, year, min_fish, min_trips
    HAVING sum(fish) >= min_fish AND count(DISTINCT trip_key) >= min_trips
)

SELECT fleet, year, length_bin, sum(weight) / sum(sum(weight)) OVER (PARTITION BY fleet, year) AS share
FROM rule_weighted_classes
SEMI JOIN kept USING (fleet, measure, year)
GROUP BY fleet, year, length_bin
