{{ model(
    grain="a file's year",
    key=["subject", "year"],
    needs=["setting_sample_sources"],
) }}
-- A file's year of fish in pounds, grams, centimetres or inches. Three quarters of them must be
-- off, since MRIP's early weights, shared out among a trip's fish, can put the median off twofold.
SELECT 'sample_units' AS check_name, file AS subject, year,
    greatest(quantile_cont(condition, 0.25), 1 / quantile_cont(condition, 0.75)) AS score,
    format(
        'The fish of {} weigh {} times what their lengths imply, from row {}. Give weights in kg '
            || 'and lengths in mm; if they are, correct `length_weight`.',
        year, brief(median(condition)), min(file_row)
    ) AS message
FROM rule_fish_conditions
GROUP BY file, year
HAVING count(*) >= 20
