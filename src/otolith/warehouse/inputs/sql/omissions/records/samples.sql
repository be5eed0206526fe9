-- Sampled fish.
FROM rule_sample_fates
