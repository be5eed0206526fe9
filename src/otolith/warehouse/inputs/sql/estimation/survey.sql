{{ model(
    grain="a species' catch in one collection",
    key=["file", "file_row"],
) }}
-- A research survey's sets, with catch in fish and effort in hours, or in sets if none was timed.
-- An area is a degree of latitude, and a class of depth is 10 m.
SELECT file, file_row, concat_ws(' ', project, trip) AS trip, year, species_code AS species,
    fish AS catch, if(count(minutes) OVER () = 0, 1, nullif(minutes, 0) / 60) AS effort,
    month(date) AS month, quarter(date) AS season, floor(latitude)::INTEGER AS area,
    gear_code AS gear, 10 * floor(depth_m / 10)::INTEGER AS depth, project AS trip_type
FROM staging.survey_catch
ORDER BY file, file_row
