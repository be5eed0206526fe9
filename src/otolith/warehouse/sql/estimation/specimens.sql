-- The fish of data.specimens, with fleets as the stock file spells them.
SELECT specimens.* EXCLUDE (stock, delivery_id)
    REPLACE (coalesce(stock_name(fleet, setting_estimation.names), fleet) AS fleet)
FROM raw.specimens
JOIN setting_estimation ON specimens.stock = setting_estimation.stock
ORDER BY file, file_row
