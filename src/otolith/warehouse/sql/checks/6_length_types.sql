-- Measured fish that would drop out of the compositions for want of a conversion.
-- if setting_compositions
SELECT 'records.samples.length_from' AS setting,
    format(
        'Row {0} of {1} has a {2} length. Give its conversion, such as `{2}: {{slope: 1.03}}`.',
        first(file_row ORDER BY file, file_row), min(file), length_type
    ) AS remedy
FROM rule_samples
SEMI JOIN setting_sampled_catches AS catches ON catches.sector = rule_samples.sector
    AND part = coalesce(gear, mode, '')
WHERE length_mm IS NOT NULL AND model_length_mm IS NULL
GROUP BY length_type
