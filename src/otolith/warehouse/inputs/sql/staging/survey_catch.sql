{{ model(
    grain="a record of a research survey's catch",
    key=["stock", "file", "file_row"],
) }}
-- The catch of one species in one collection of a research survey. An empty one has no species.
-- `trip` is the set or tow, whose two nets are two collections. An impossible position is unknown.
SELECT stock, file, file_row, project, coalesce(event, collection) AS trip, date,
    year(date) AS year, gear AS gear_code, station,
    CASE WHEN abs(latitude) <= 90 THEN latitude END AS latitude,
    CASE WHEN abs(longitude) <= 360 THEN longitude END AS longitude,
    depth_m, temperature_c, minutes, species AS species_code, fish, weight_kg, collection
FROM raw.survey
