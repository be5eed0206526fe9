{{ model(
    grain="a fish. `copy` counts those of a record that stands for several",
    key=["file", "file_row", "copy"],
) }}
-- The stock's fish that were sampled at random, in the columns of data.specimens. Each goes by the
-- fleet that takes its gear or mode, or else by its gear, mode or project.
SELECT file, file_row, copy, year, month, age, sex,
    coalesce(by_gear.fleet, by_mode.fleet, gear, mode, project, provider) AS fleet,
    CASE WHEN is_length_imputed THEN NULL WHEN length_type = 'total' THEN length_mm
        WHEN model_type = 'total' THEN model_length_mm END AS total_length_mm,
    CASE WHEN is_length_imputed THEN NULL WHEN length_type = 'fork' THEN length_mm
        WHEN model_type = 'fork' THEN model_length_mm END AS fork_length_mm,
    CASE WHEN is_length_imputed THEN NULL WHEN length_type = 'standard' THEN length_mm
        WHEN model_type = 'standard' THEN model_length_mm END AS standard_length_mm,
    if(condition = 'whole' AND NOT is_weight_imputed, weight_kg, NULL) AS whole_weight_kg,
    if(condition = 'gutted', weight_kg, NULL) AS gutted_weight_kg,
    CASE is_mature WHEN true THEN 'yes' WHEN false THEN 'no' END AS mature
FROM rule_samples
LEFT JOIN setting_gears AS by_gear USING (gear)
LEFT JOIN (SELECT mode, fleet FROM setting_modes WHERE kind = 'landings') AS by_mode USING (mode)
CROSS JOIN (SELECT length_type AS model_type FROM setting_fish)
CROSS JOIN unnest(range(round(fish)::INTEGER)) AS copies(copy)
WHERE is_random
