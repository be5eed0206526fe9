{{ model(
    grain="a bin of one year's composition",
    key=["fleet", "measure", "year", "bin"],
) }}
-- The compositions made of sampled fish, with every bin, in the years that are kept.
WITH all_bins AS (
    SELECT fleet, measure, bin FROM setting_compositions, setting_length_bins WHERE measure = 'length'
    UNION ALL
    SELECT fleet, measure, unnest(generate_series(youngest_age, oldest_age))
    FROM setting_compositions, setting_binning
    WHERE measure = 'age'
),

totals AS (
    SELECT fleet, measure, year, bin, sum(weight) AS weight FROM rule_reweighted_classes GROUP BY ALL
)

SELECT file, file_row, fleet, fleet AS named, kind, measure, year, bin,
    -- The order of the sums, and so their last bits, depends on where the records lie.
    round(coalesce(weight, 0) / sum(weight) OVER (PARTITION BY fleet, measure, year), 9) AS proportion,
    sample_size, fish
FROM rule_sample_sizes
JOIN all_bins USING (fleet, measure)
LEFT JOIN totals USING (fleet, measure, year, bin)
WHERE is_kept
