{{ model(
    grain="a source's year",
    key=["subject", "year"],
    needs=["setting_sample_sources"],
) }}
-- Fish whose length and weight cannot both be right.
SELECT 'length_and_weight' AS check_name, source AS subject, year, count(*) AS score,
    first(format(
        'Row {} of {} has {} kg at {} mm, which is {} times the due weight.',
        file_row, file, brief(weight_kg), brief(length_mm), brief(condition)
    ) ORDER BY abs(ln(condition)) DESC, file, file_row) || format(
        ' {} has {} such fish. Correct or blank the length or the weight.', year, count(*)
    ) AS message
FROM rule_fish_conditions
WHERE condition NOT BETWEEN 1 / 3 AND 3
GROUP BY source, year
