-- The stock's ageing error.
SELECT ageing_error.* EXCLUDE (stock)
FROM raw.ageing_error
JOIN setting_stock ON ageing_error.stock = setting_stock.name
