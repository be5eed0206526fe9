SELECT fleet, kind, gear, year, value, unit, cv, resampling_cv
FROM rule_removals
WHERE value IS NOT NULL
