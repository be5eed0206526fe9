{{ model(
    grain="one year's composition",
    key=["subject", "year"],
) }}
-- Years of a composition that are weighed by their fish, where its other years are by far fewer trips.
WITH years AS (
    SELECT fleet, kind, measure, year, file, file_row, fish, stated_sample_size,
        median(fish / stated_sample_size) FILTER (stated_sample_size > 0)
            OVER (PARTITION BY fleet, kind, measure) AS fish_per_unit
    FROM rule_composition_years
)

SELECT 'unclear_records' AS check_name, format('{} {} {}s', fleet, kind, measure) AS subject, year,
    1 AS score,
    format(
        'The sample_size of {} is blank, so its number of fish is taken, which weighs it about {:.0f} '
            || 'times as much as the years that have one. Fill it in, in row {} of {}.',
        year, fish_per_unit, file_row, file
    ) AS message
FROM years, setting_stock
WHERE stated_sample_size IS NULL AND fish > 0 AND fish_per_unit >= 2
    AND year BETWEEN first_year AND last_year
