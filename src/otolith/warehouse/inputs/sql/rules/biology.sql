{{ model(
    grain="a quantity at one age, in one year or in all",
    key=["quantity", "year", "age"],
) }}
-- The stock's quantities at age, named as the stock file spells them.
SELECT file, file_row, coalesce(stock_name(quantity, quantities), quantity) AS quantity,
    year, age, value
FROM raw.biology
JOIN setting_stock ON biology.stock = setting_stock.name
