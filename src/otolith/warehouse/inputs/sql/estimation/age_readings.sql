-- The repeated readings of age, with fleets as the stock file spells them.
SELECT age_readings.* EXCLUDE (stock, delivery_id)
    REPLACE (coalesce(stock_name(fleet, setting_estimation.names), fleet) AS fleet)
FROM raw.age_readings, setting_estimation
ORDER BY file, file_row
