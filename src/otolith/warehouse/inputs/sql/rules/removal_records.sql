-- The stock's landings and releases, each with the fleet that it belongs to, if any.
WITH summaries AS (
    SELECT removals.* EXCLUDE (stock, fleet), removals.fleet AS named,
        stock_name(removals.fleet, setting_stock.fleets) AS fleet,
        'summary' AS source
    FROM staging.removals
    JOIN setting_stock ON removals.stock = setting_stock.name
),

commercial AS (
    SELECT landings.* EXCLUDE (stock, gear), landings.gear AS named,
        setting_gears.fleet, 'landings' AS kind, 'commercial' AS source
    FROM staging.commercial_landings AS landings
    JOIN setting_stock ON landings.stock = setting_stock.name
    LEFT JOIN setting_gears USING (gear)
)

SELECT *, value AS known_value, true AS is_summary, NULL::VARCHAR AS gap_remedy
FROM (FROM summaries UNION ALL BY NAME FROM commercial)
UNION ALL BY NAME SELECT *, false AS is_summary FROM rule_commercial_removals -- if setting_commercial
UNION ALL BY NAME SELECT *, false AS is_summary FROM rule_logbook_removals -- if setting_logbook
UNION ALL BY NAME SELECT *, false AS is_summary FROM rule_recreational_removals -- if setting_recreational
