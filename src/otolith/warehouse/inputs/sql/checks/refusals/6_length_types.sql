{{ model(
    grain="a type of length",
    key=["remedy"],
    needs=["setting_compositions"],
) }}
-- Measured fish that would drop out of the compositions for want of a conversion.
SELECT 'records.samples.length_from' AS setting,
    format(
        'Row {0} of {1} has a {2} length. Give the species'' conversion to the model''s '
            || 'length, as `{2}: {% raw %}{{slope: ..., intercept_mm: ...}}{% endraw %}`.',
        first(file_row ORDER BY file, file_row), min(file), length_type
    ) AS remedy
FROM rule_sample_totals
SEMI JOIN setting_sampled_catches AS catches ON catches.sector = rule_sample_totals.sector
    AND part = coalesce(gear, mode, '')
WHERE lacks_conversion AND length_type IN ('total', 'fork', 'standard')
GROUP BY length_type
