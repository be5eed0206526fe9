-- The indices that no fleet or survey has, named as the stock file spells them.
SELECT other_indices.* EXCLUDE (stock, delivery_id)
    REPLACE (coalesce(stock_name(fleet, setting_estimation.names), fleet) AS fleet)
FROM raw.other_indices, setting_estimation
ORDER BY file, file_row
