{{ model(
    grain="the trips of a file that the rules treat alike",
    key=[
        "file", "year", "state", "coast", "area", "gear_code", "crew", "is_in_period",
        "is_within_limits",
    ],
) }}
-- Logbook trips, those that reported discards, and the stock's fish that they released.
WITH trips AS (
    SELECT year, area, gear_code, crew, any_value(state) AS state, any_value(coast) AS coast,
        max(date) AS date, max(lines) AS lines, max(hooks_per_line) AS hooks, max(days) AS days,
        max(trips) AS trips, count(released_fish) > 0 AS is_reporting,
        sum(released_fish) FILTER (own.species_code IS NOT NULL) AS released_fish,
        any_value(vessel) AS vessel, min(file) AS file, min(file_row) AS file_row,
        count(*) AS records
    FROM staging.logbook_catch AS catch
    LEFT JOIN setting_species AS own
        ON own.provider = 'logbook' AND own.species_code = catch.species_code
    GROUP BY trip, year, area, gear_code, crew
),

alike AS (
    SELECT year, area, gear_code, crew, state, coast, file, min(file_row) AS file_row,
        coalesce(date >= since, year >= year(since), true) AS is_in_period,
        (lines > most_lines OR hooks > most_hooks OR days > most_days OR crew > most_crew)
            IS NOT TRUE AS is_within_limits,
        sum(records) AS records, sum(trips) AS trips,
        sum(if(is_reporting, trips, 0)) AS reporting_trips,
        coalesce(sum(trips * released_fish), 0) AS reported_fish,
        three_of(if(released_fish > 0, vessel, NULL)) AS vessels
    FROM trips, setting_logbook
    GROUP BY ALL
)

SELECT file, file_row, year, state, alike.coast, area, alike.gear_code, crew,
    is_in_period, is_within_limits, records, trips, reporting_trips, reported_fish, vessels,
    gear_group(alike.gear_code, codes.gear) AS gear,
    class_of(try_cast(area AS BIGINT), area_breaks) AS area_class,
    class_of(crew, crew_breaks) AS crew_class,
    CASE
        WHEN area IS NOT NULL AND EXISTS (FROM setting_logbook_areas)
            THEN area IN (SELECT area FROM setting_logbook_areas)
        WHEN state IS NULL AND EXISTS (FROM setting_logbook_areas) THEN false
        ELSE within(state, alike.coast, states, own.coast)
    END AS is_in_area
FROM alike
CROSS JOIN setting_logbook
CROSS JOIN setting_records AS own
LEFT JOIN setting_gear_codes AS codes
    ON codes.provider = 'logbook' AND codes.gear_code = alike.gear_code
