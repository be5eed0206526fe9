-- The catches of data.trips, with each index named as the stock file spells it.
WITH spellings AS (
    SELECT fleet, coalesce(stock_name(fleet, names), fleet) AS spelt
    FROM (SELECT DISTINCT fleet FROM raw.trips), setting_estimation
)

SELECT trips.* EXCLUDE (stock, delivery_id) REPLACE (spelt AS fleet)
FROM raw.trips
JOIN spellings USING (fleet)
ORDER BY file, file_row
