SELECT true_age, read_age, probability
FROM rule_ageing_error
