{{ model(
    grain="a state or gear in a year",
    key=["check_name", "part", "year"],
) }}
-- Logbook records of any species in the stock's states, by state and by gear.
WITH counted AS (
    SELECT year, state, gear_code, sum(trips) AS records
    FROM staging.logbook_catch AS logbook, setting_records AS area_of
    WHERE (state IS NULL OR among(state, states)) AND on_coast(state, logbook.coast, area_of.coast)
    GROUP BY ALL
)

SELECT if(grouping(state) = 0, 'missing_state', 'missing_gear') AS check_name, 'logbook' AS source,
    coalesce(state, gear) AS part, year, sum(records) AS amount, false AS is_census,
    false AS is_explained
FROM counted
LEFT JOIN (SELECT gear_code, gear FROM setting_gear_codes WHERE provider = 'logbook')
    USING (gear_code)
GROUP BY year, GROUPING SETS (state, gear)
HAVING part <> 'unknown'
