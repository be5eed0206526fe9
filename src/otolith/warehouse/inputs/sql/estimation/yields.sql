-- The yields of the production model.
SELECT * EXCLUDE (stock, delivery_id)
FROM raw.yields
ORDER BY file, file_row
