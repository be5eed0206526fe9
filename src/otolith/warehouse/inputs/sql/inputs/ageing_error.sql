{{ model(
    grain="a true age and an age that it is read as",
    key=["true_age", "read_age"],
) }}
-- The model's ageing error.
SELECT true_age, read_age, probability
FROM rule_ageing_error
