-- The stock's quantities at age, named as the stock file spells them.
SELECT biology.* EXCLUDE (stock)
    REPLACE (coalesce(stock_name(quantity, setting_stock.quantities), quantity) AS quantity)
FROM raw.biology
JOIN setting_stock ON biology.stock = setting_stock.name
