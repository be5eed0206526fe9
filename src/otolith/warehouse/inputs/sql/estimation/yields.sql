{{ model(
    grain="a year's yield",
    key=["file", "file_row", "year"],
) }}
-- The yields of the production model.
SELECT {{ columns_of("yields") }}
FROM raw.yields
ORDER BY file, file_row
