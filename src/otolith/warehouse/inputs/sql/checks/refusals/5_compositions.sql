{{ model(
    grain="one year's composition",
    key=["file", "file_row", "remedy"],
) }}
-- Compositions that are neither proportions nor counts, or have no single sample size.
WITH years AS (
    SELECT file, file_row, total, bins, series_bins, is_proportions, is_counts, sample_size,
        sizes_differ, format('The {} composition of {} in {}', measure, fleet, year) AS subject
    FROM rule_composition_years
    JOIN (
        SELECT fleet, kind, measure, count(DISTINCT bin) AS series_bins
        FROM rule_composition_bins
        GROUP BY ALL
    ) USING (fleet, kind, measure)
)

SELECT file, file_row, subject || CASE
    WHEN NOT (is_proportions OR is_counts OR (total = 0 AND sample_size = 0)) THEN format(
        ' sums to {:.4g}. Proportions must sum to about 1: look for a lost or mistyped bin.', total
    )
    WHEN is_proportions AND bins < series_bins AND abs(total - 1) > 0.005 THEN format(
        ' lacks bins that other years have, and sums to {:.4g}. Add them.', total
    )
    WHEN sample_size IS NULL THEN ' has no sample size. Give `sample_size` or `fish`.'
    WHEN sizes_differ THEN ' has several sample sizes. Give the whole year''s in each of its rows.'
END AS remedy
FROM years
WHERE remedy IS NOT NULL
