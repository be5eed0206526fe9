-- A file's year of fish in pounds, grams, centimetres or inches.
-- if setting_sample_sources
SELECT 'sample_units' AS check_name, file AS subject, year,
    greatest(median(condition), 1 / median(condition)) AS score,
    format(
        'The fish of {} weigh {} times what their lengths imply, from row {}. Give weights in kg '
            || 'and lengths in mm; if they are, correct `length_weight`.',
        year, brief(median(condition)), min(file_row)
    ) AS message
FROM rule_fish_conditions
GROUP BY file, year
HAVING count(*) >= 20
