-- What becomes of the sampled fish of the stock's species, in the sources that a rule reads.
FROM (
    FROM rule_unplaced_fish_fates
    UNION ALL BY NAME FROM rule_uncomposed_fish_fates
    UNION ALL BY NAME FROM rule_composed_fish_fates -- if setting_compositions
)
SEMI JOIN setting_read_samples USING (source)
