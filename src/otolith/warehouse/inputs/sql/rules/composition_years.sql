{{ model(
    grain="one year's composition",
    key=["fleet", "kind", "measure", "year"],
) }}
-- What the bins of each year's composition add up to, and its sample sizes.
WITH totals AS (
    SELECT fleet, kind, measure, year,
        min(file) AS file, first(file_row ORDER BY file, file_row) AS file_row,
        count(*) AS bins,
        sum(proportion ORDER BY bin) AS total,
        max(proportion) AS largest,
        bool_and(proportion = round(proportion)) AS is_whole,
        max(sample_size) AS stated_sample_size,
        max(fish) AS stated_fish,
        min(sample_size) < max(sample_size) OR min(fish) < max(fish) AS sizes_differ
    FROM rule_composition_bins
    WHERE fleet IS NOT NULL
    GROUP BY ALL
)

SELECT fleet, kind, measure, year, file, file_row, bins, total, stated_sample_size, sizes_differ,
    -- Printed proportions miss 1 by their rounding, and the likelihood takes them as printed.
    total BETWEEN 0.9 AND 1.1 AS is_proportions,
    NOT is_proportions AND total > 0 AND (is_whole OR largest > 1) AS is_counts,
    coalesce(stated_fish, CASE WHEN is_whole THEN total END) AS fish,
    coalesce(stated_sample_size, fish) AS sample_size
FROM totals
