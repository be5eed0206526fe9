{{ model(
    grain="a record of the logbook",
    key=["stock", "file", "file_row"],
) }}
-- The catch of one species on one logbook trip, or on each of `trips` alike.
SELECT stock, file, file_row, schedule AS trip, vessel, landed AS date,
    coalesce(year, year(landed)) AS year, coalesce(states.state, logbook.state) AS state,
    CASE
        WHEN states.coast IS NOT NULL THEN states.coast
        WHEN logbook.state = 'FL' AND region IN ('atlantic', 'gulf') THEN region
    END AS coast,
    area, gear AS gear_code,
    numgear AS lines, effort AS hooks_per_line, fished AS hours, crew, away AS days,
    species AS species_code, totlbs AS whole_lb, gutted AS gutted_lb, discards AS released_fish,
    coalesce(trips, 1) AS trips, coalesce(catch_type = 'CATCH', true) AS is_landed
FROM raw.logbook
LEFT JOIN staging.states ON states.code = logbook.state
