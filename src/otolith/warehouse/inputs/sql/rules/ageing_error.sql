{{ model(
    grain="a true age and an age that it is read as",
    key=["true_age", "read_age"],
) }}
-- The stock's ageing error.
SELECT file, file_row, true_age, read_age, probability
FROM raw.ageing_error
JOIN setting_stock ON ageing_error.stock = setting_stock.name
