SELECT fleet, year, value, cv, resampling_cv
FROM rule_indices
WHERE value IS NOT NULL
