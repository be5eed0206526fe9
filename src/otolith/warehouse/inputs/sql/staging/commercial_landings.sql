{{ model(
    grain="a gear's landings in a year, as one file gives them",
    key=["stock", "file", "file_row", "gear", "year"],
) }}
-- Commercial landings by gear and year.
SELECT stock, file, file_row, lower(gear) AS gear, year, value, unit
FROM raw.landings_by_gear
