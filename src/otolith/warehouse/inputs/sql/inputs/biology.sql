SELECT quantity, year, age, value
FROM rule_biology
