-- The stock's fish that were sampled at random, in the columns of data.specimens. Each goes by the
-- fleet that takes its gear or mode, or else by its gear, mode or project.
SELECT file, file_row, year, month, age, sex,
    coalesce(by_gear.fleet, by_mode.fleet, gear, mode, project, provider) AS fleet,
    if(length_type = 'total' AND NOT is_length_imputed, length_mm, NULL) AS total_length_mm,
    if(length_type = 'fork' AND NOT is_length_imputed, length_mm, NULL) AS fork_length_mm,
    if(length_type = 'standard' AND NOT is_length_imputed, length_mm, NULL) AS standard_length_mm,
    if(condition = 'whole' AND NOT is_weight_imputed, weight_kg, NULL) AS whole_weight_kg,
    if(condition = 'gutted', weight_kg, NULL) AS gutted_weight_kg,
    CASE is_mature WHEN true THEN 'yes' WHEN false THEN 'no' END AS mature
FROM rule_samples
LEFT JOIN setting_gears AS by_gear USING (gear)
LEFT JOIN (FROM setting_modes WHERE kind = 'landings') AS by_mode USING (mode)
CROSS JOIN unnest(range(round(fish)::INTEGER))
WHERE is_random
