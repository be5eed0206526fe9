{{ model(
    grain="the records of a file that one use leaves out alike, known by the first",
    key=["source", "file", "file_row", "is_for_index"],
) }}
-- The stock's catch and trips that are left out for a state that may be one of its own.
WITH outside AS (
    SELECT NULL::VARCHAR AS source, '' AS file, 0 AS file_row, 0 AS year, '' AS state, 0 AS records,
        false AS is_for_index
    WHERE false
    {% if has_rows("setting_commercial") %}
    UNION ALL BY NAME
    SELECT source, file, file_row, year, state, records FROM rule_dealer_totals
    SEMI JOIN (SELECT total_id FROM rule_dealer_records WHERE is_chosen AND area_share = 0)
        USING (total_id)
    {% endif %}
    {% if has_rows("setting_logbook") %}
    UNION ALL BY NAME
    SELECT 'logbook' AS source, file, file_row, year, state, records FROM rule_logbook_strata
    WHERE NOT is_in_area AND NOT EXISTS (FROM setting_logbook_areas)
    {% endif %}
    {% if has_rows("setting_recreational") %}
    UNION ALL BY NAME
    SELECT source, file, file_row, year, state, records FROM rule_recreation_outside
    {% endif %}
    {% if has_rows("setting_trip_sources") %}
    UNION ALL BY NAME
    SELECT source, file, file_row, year, state, records, true AS is_for_index
    FROM rule_trip_states
    WHERE NOT is_in_area
    {% endif %}
)

SELECT source, file, file_row, year, 'state' AS column_name, state AS value, records,
    is_for_index IS TRUE AS is_for_index, 'are left out' AS outcome,
    'This code is not known. If it is one of the stock''s states, say which with `codes`.' AS remedy
FROM outside
WHERE NOT list_has_all((SELECT list(state) FROM staging.states), string_split(state, '/'))
