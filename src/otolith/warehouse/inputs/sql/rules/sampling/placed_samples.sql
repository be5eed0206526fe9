-- The sampled fish of the stock's species that the rules keep.
-- as a view
FROM rule_species_samples WHERE is_chosen AND is_in_lengths AND is_in_area AND NOT is_disabled
