{{ model(
    grain="an index's value in a year",
    key=["fleet", "year"],
) }}
-- The model's indices of abundance.
SELECT fleet, year, value, cv, resampling_cv
FROM rule_indices
WHERE value IS NOT NULL
