-- The stock's catch and trips that are left out for a state that may be one of its own.
WITH outside AS (
    SELECT NULL::VARCHAR AS source, '' AS file, 0 AS file_row, 0 AS year, '' AS state, 0 AS records
    WHERE false
    UNION ALL BY NAME -- if setting_commercial
    SELECT source, file, file_row, year, state, records FROM rule_dealer_totals -- if setting_commercial
    SEMI JOIN (FROM rule_dealer_records WHERE is_chosen AND area_share = 0) USING (cell) -- if setting_commercial
    UNION ALL BY NAME -- if setting_logbook
    SELECT 'logbook' AS source, file, file_row, year, state, records FROM rule_logbook_strata -- if setting_logbook
    WHERE NOT is_in_area AND NOT EXISTS (FROM setting_logbook_areas) -- if setting_logbook
    UNION ALL BY NAME FROM rule_recreation_outside -- if setting_recreational
    UNION ALL BY NAME -- if setting_trip_sources
    SELECT * EXCLUDE (is_in_area) FROM rule_trip_states WHERE NOT is_in_area -- if setting_trip_sources
)

SELECT source, file, file_row, year, 'state' AS column_name, state AS value, records,
    'are left out' AS outcome,
    'This code is not known. If it is one of the stock''s states, say which with `codes`.' AS remedy
FROM outside
WHERE NOT list_has_all((SELECT list(state) FROM staging.states), string_split(state, '/'))
