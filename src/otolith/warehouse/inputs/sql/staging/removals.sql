{{ model(
    grain="a fleet's landings or discards in a year, as one file gives them",
    key=["stock", "file", "file_row", "fleet", "kind", "gear", "year"],
) }}
-- Landings and releases that a provider has added up by fleet and year.
SELECT stock, file, file_row, fleet, 'landings' AS kind, NULL::VARCHAR AS gear,
    year, value, unit, cv, resampling_cv
FROM raw.landings
UNION ALL
SELECT stock, file, file_row, fleet, 'discards', gear, year, value, unit, cv, resampling_cv
FROM raw.discards
