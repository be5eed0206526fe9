{{ model(
    grain="a fleet's landings or discards in a year, by gear if their mortality is",
    key=["fleet", "kind", "gear", "year"],
) }}
-- The model's landings and discards.
SELECT fleet, kind, gear, year, value, unit, cv, resampling_cv
FROM rule_removals
WHERE value IS NOT NULL
