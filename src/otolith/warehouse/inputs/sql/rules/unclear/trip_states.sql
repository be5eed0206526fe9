{{ model(
    grain="the trips of a file from one state and year, in the area or not",
    key=["source", "file", "year", "state", "is_in_area"],
) }}
-- The trips for indices that go by their state, and whether that is the stock's.
WITH trips AS (
    SELECT 'logbook' AS source, file, file_row, year, state, coast
    FROM staging.logbook_catch
    WHERE trip IS NOT NULL AND NOT EXISTS (FROM setting_logbook_areas)
    UNION ALL
    SELECT 'headboat', file, file_row, year, coalesce(states.state, headboat.state), states.coast
    FROM raw.headboat
    LEFT JOIN staging.states ON states.code = headboat.state
    JOIN setting_records ON area IS NULL OR len(headboat_areas) = 0
    WHERE trip IS NOT NULL
)

SELECT source, file, year, state, within(state, trips.coast, states, own.coast) AS is_in_area,
    min(file_row) AS file_row, count(*) AS records
FROM trips
SEMI JOIN setting_trip_sources USING (source)
CROSS JOIN setting_records AS own
GROUP BY ALL
