{{ model(
    grain="the landings or discards that a source gives under one name in a year",
    key=["source", "named", "kind", "gear", "year"],
) }}
-- The stock's landings and releases, each with the fleet that it belongs to, if any.
WITH summaries AS (
    SELECT file, file_row, kind, gear, year, value, unit, cv, resampling_cv,
        removals.fleet AS named,
        stock_name(removals.fleet, setting_stock.fleets) AS fleet,
        'summary' AS source
    FROM staging.removals
    JOIN setting_stock ON removals.stock = setting_stock.name
),

commercial AS (
    SELECT file, file_row, year, value, unit, landings.gear AS named,
        setting_gears.fleet, 'landings' AS kind, 'commercial' AS source
    FROM staging.commercial_landings AS landings
    JOIN setting_stock ON landings.stock = setting_stock.name
    LEFT JOIN setting_gears USING (gear)
)

SELECT file, file_row, fleet, kind, source, named, gear, year, value, value AS known_value, unit,
    cv, resampling_cv, true AS is_summary, NULL::VARCHAR AS gap_remedy
FROM summaries
UNION ALL BY NAME
SELECT file, file_row, fleet, kind, source, named, year, value, value AS known_value, unit,
    true AS is_summary
FROM commercial
{% if has_rows("setting_commercial") %}
UNION ALL BY NAME
SELECT file, file_row, fleet, kind, source, named, year, value, known_value, unit,
    false AS is_summary, gap_remedy
FROM rule_commercial_removals
{% endif %}
{% if has_rows("setting_logbook") %}
UNION ALL BY NAME
SELECT file, file_row, fleet, kind, source, named, gear, year, value, known_value, unit,
    false AS is_summary, gap_remedy
FROM rule_logbook_removals
{% endif %}
{% if has_rows("setting_recreational") %}
UNION ALL BY NAME
SELECT file, file_row, fleet, kind, source, named, gear, year, value, known_value, unit,
    cv, false AS is_summary, gap_remedy
FROM rule_recreational_removals
{% endif %}
