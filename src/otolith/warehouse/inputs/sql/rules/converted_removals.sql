{{ model(
    grain="a part of a series in a year: a gear's, or all that a table gives under one name",
    key=["fleet", "kind", "named", "gear", "year"],
) }}
-- Each record in the unit of its series. The factor is null where there is none.
WITH records AS (
    SELECT file, file_row, fleet, kind, source, named, gear, year, value, known_value, records.unit,
        cv, resampling_cv, is_summary, gap_remedy,
        coalesce(
            series.unit,
            first(records.unit) OVER (PARTITION BY fleet, kind ORDER BY year, named, gear)
        ) AS series_unit
    FROM rule_removal_records AS records
    JOIN setting_series AS series USING (fleet, kind, source)
)

SELECT file, file_row, fleet, kind, source, named, gear, year, value, known_value, records.unit,
    cv, resampling_cv, is_summary, gap_remedy, series_unit,
    given.counts_fish <> wanted.counts_fish AS needs_mean_weight,
    CASE
        WHEN needs_mean_weight THEN NULL
        WHEN given.is_gutted = wanted.is_gutted THEN 1
        WHEN given.is_gutted THEN setting_stock.whole_per_gutted
        ELSE 1 / setting_stock.whole_per_gutted
    END * (given.size / wanted.size) AS factor
FROM records
JOIN setting_units AS given ON given.unit = records.unit
JOIN setting_units AS wanted ON wanted.unit = records.series_unit
CROSS JOIN setting_stock
