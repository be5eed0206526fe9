{{ model(
    grain="a bin of one year's composition",
    key=["fleet", "kind", "measure", "year", "bin"],
) }}
-- The model's compositions. Every year gets all the bins of its series, since a table of counts
-- leaves out those with no fish.
WITH series_bins AS (
    SELECT DISTINCT fleet, kind, measure, bin FROM rule_composition_bins
)

SELECT fleet, kind, measure, year, bin,
    coalesce(bins.proportion, 0) / if(years.is_counts, years.total, 1) AS proportion,
    years.sample_size, years.fish
FROM rule_composition_years AS years
JOIN series_bins USING (fleet, kind, measure)
LEFT JOIN rule_composition_bins AS bins USING (fleet, kind, measure, year, bin)
