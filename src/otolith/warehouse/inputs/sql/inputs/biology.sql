{{ model(
    grain="a quantity at one age, in one year or in all",
    key=["quantity", "year", "age"],
) }}
-- The model's quantities at age.
SELECT quantity, year, age, value
FROM rule_biology
