{{ model(
    grain="a species' catch on one trip",
    key=["file", "file_row", "species"],
) }}
-- The catches of data.trips, with each index named as the stock file spells it.
WITH spellings AS (
    SELECT fleet, coalesce(stock_name(fleet, names), fleet) AS spelt
    FROM (SELECT DISTINCT fleet FROM raw.trips), setting_estimation
)

SELECT {{ columns_of("trips", fleet="spelt") }}
FROM raw.trips
JOIN spellings USING (fleet)
ORDER BY file, file_row
