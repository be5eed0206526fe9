{{ model(
    grain="a species' catch on one trip",
    key=["file", "file_row"],
) }}
-- The logbook's trips in the stock's area, with catch in pounds whole and effort in hook-hours.
-- A trip that fished in two areas, or with two gears, counts as two.
SELECT file, file_row, concat_ws(' ', trip, area, gear_code) AS trip, year, species_code AS species,
    if(is_landed, coalesce(
        whole_lb, gutted_lb * whole_per_gutted, if(gutted_lb IS NULL, released_fish * 0, NULL)
    ), 0) AS catch,
    nullif(lines * hooks_per_line * hours, 0) AS effort,
    month(date) AS month, quarter(date) AS season, area, state, gear_code AS gear, vessel, crew
FROM staging.logbook_catch AS catches, setting_records AS area_of, setting_estimation,
    (SELECT whole_per_gutted FROM setting_stock)
WHERE catches.trip IS NOT NULL AND trips = 1 AND if(
    len(logbook_areas) > 0,
    among(area, logbook_areas),
    (state IS NULL OR among(state, states)) AND on_coast(state, catches.coast, area_of.coast)
)
ORDER BY file, file_row
