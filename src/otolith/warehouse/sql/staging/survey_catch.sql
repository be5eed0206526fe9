-- The catch of one species in one set or tow of a research survey. An empty set has no species.
SELECT stock, file, file_row, project, collection AS trip, date, year(date) AS year,
    gear AS gear_code, station, latitude, longitude, depth_m, temperature_c, minutes,
    species AS species_code, fish, weight_kg
FROM raw.survey
