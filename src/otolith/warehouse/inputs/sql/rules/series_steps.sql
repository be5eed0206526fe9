{{ model(
    grain="a series' total in a year after one step",
    key=["fleet", "kind", "year", "step", "rule", "unit"],
) }}
-- Each series' total after the rules that all sources share, for the reconciliation.
WITH records AS (
    SELECT fleet, kind, year, is_summary, unit, series_unit, known_value, factor,
        bool_and(is_summary) OVER series AND min(unit) OVER series = max(unit) OVER series
            AS is_one_table
    FROM rule_converted_removals
    WINDOW series AS (PARTITION BY fleet, kind)
),

steps AS (
    SELECT fleet, kind, year, 50 AS step,
        if(is_summary, 'Total in the summary table', 'Mean weights') AS rule,
        unit, known_value AS total
    FROM records WHERE is_one_table OR NOT is_summary
    UNION ALL
    SELECT fleet, kind, year, 51, 'Unit of the series', series_unit, known_value * factor
    FROM records WHERE is_one_table OR NOT is_summary
    UNION ALL
    SELECT fleet, kind, year, 52, 'Total in the summary table', series_unit, known_value * factor
    FROM records
    UNION ALL
    SELECT fleet, kind, year, 53, 'Years that are unknown in part', unit, value
    FROM rule_yearly_removals WHERE NOT is_interpolated
    UNION ALL
    SELECT fleet, kind, year, 53, 'Years that are unknown in part', series_unit, known_value * factor
    FROM records SEMI JOIN setting_interpolated_years USING (fleet, kind, year)
    UNION ALL
    SELECT fleet, kind, year, 54, 'Interpolation', unit, value FROM rule_yearly_removals
    UNION ALL
    SELECT fleet, kind, year, 55, 'Smoothing', unit, value FROM rule_yearly_removals
    ANTI JOIN setting_smoothed_years USING (fleet, kind, year)
    {% if has_rows("setting_smoothed_years") %}
    UNION ALL SELECT fleet, kind, year, 55, 'Smoothing', unit, value FROM rule_smoothed_years
    {% endif %}
    UNION ALL
    SELECT fleet, kind, year, 56, 'Back-cast', unit, value FROM rule_removals
)

SELECT fleet, kind, source AS sector, year, step, rule, steps.unit, sum(total ORDER BY total) AS total
FROM steps
JOIN setting_series USING (fleet, kind)
GROUP BY ALL
