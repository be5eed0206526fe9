{{ model(
    grain="a series' amount in a year",
    key=["fleet", "kind", "gear", "year"],
) }}
-- A series' amount in each year, with the gaps that the stock file names filled in.
WITH summed AS (
    SELECT fleet, kind, gear, year, source, series_unit AS unit,
        -- One unknown part makes the total unknown. The order fixes the rounding.
        CASE WHEN count(value) = count(*) THEN sum(value * factor ORDER BY named) END AS value,
        max(value) AS largest_part,
        bool_or(value IS NULL AND NOT is_summary) AS lacks_records,
        any_value(cv) AS cv,
        any_value(resampling_cv) AS resampling_cv,
        first(
            {file: file, row: file_row, remedy: gap_remedy}
            ORDER BY value NULLS FIRST, file, file_row
        ) AS origin
    FROM rule_converted_removals
    GROUP BY ALL
),

gaps AS (
    SELECT DISTINCT fleet, kind, gear, wanted.year, source, unit, true AS is_interpolated
    FROM setting_interpolated_years AS wanted
    JOIN summed USING (fleet, kind)
),

years AS (
    SELECT coalesce(summed.fleet, gaps.fleet) AS fleet, coalesce(summed.kind, gaps.kind) AS kind,
        coalesce(summed.gear, gaps.gear) AS gear, coalesce(summed.year, gaps.year) AS year,
        coalesce(summed.source, gaps.source) AS source, coalesce(summed.unit, gaps.unit) AS unit,
        largest_part, lacks_records, cv, resampling_cv,
        origin.file AS file, origin.row AS file_row, origin.remedy AS gap_remedy,
        is_interpolated IS NOT NULL AS is_interpolated,
        CASE WHEN is_interpolated IS NULL THEN value END AS known
    FROM summed
    FULL JOIN gaps ON summed.fleet = gaps.fleet AND summed.kind = gaps.kind
        AND summed.gear IS NOT DISTINCT FROM gaps.gear AND summed.year = gaps.year
)

SELECT fleet, kind, gear, year, source, unit, cv, resampling_cv, file, file_row, gap_remedy,
    is_interpolated,
    CASE WHEN is_interpolated THEN on_line(
        year,
        max(year) FILTER (known IS NOT NULL) OVER earlier, arg_max(known, year) OVER earlier,
        min(year) FILTER (known IS NOT NULL) OVER later, arg_min(known, year) OVER later
    ) ELSE known END AS value
FROM years
WINDOW earlier AS (PARTITION BY fleet, kind, gear ORDER BY year),
    later AS (PARTITION BY fleet, kind, gear ORDER BY year DESC)
-- A table by gear has zeros, and a wide table blanks, in the years before a fleet began.
QUALIFY is_interpolated OR lacks_records
    OR count(*) FILTER (largest_part > 0 OR (source = 'summary' AND largest_part = 0)) OVER earlier > 0
