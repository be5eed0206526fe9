-- The catch of one species on one logbook trip, or on each of `trips` alike.
SELECT stock, file, file_row, schedule AS trip, vessel, landed AS date,
    coalesce(year, year(landed)) AS year, states.state, states.coast, area, gear AS gear_code,
    numgear AS lines, effort AS hooks_per_line, fished AS hours, crew, away AS days,
    species AS species_code, totlbs AS whole_lb, gutted AS gutted_lb, discards AS released_fish,
    coalesce(trips, 1) AS trips
FROM raw.logbook
LEFT JOIN staging.states ON states.code = logbook.state
