-- The yields of the production model.
SELECT yields.* EXCLUDE (stock, delivery_id)
FROM raw.yields
JOIN setting_stock ON yields.stock = setting_stock.name
ORDER BY file, file_row
