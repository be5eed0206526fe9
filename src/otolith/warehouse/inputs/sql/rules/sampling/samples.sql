{{ model(
    grain="a record of sampled fish",
    key=["source", "file", "file_row"],
    is_view=true,
) }}
-- The stock's sampled fish. One of unknown gear takes the main gear of its state and year.
SELECT source, provider, sector, file, file_row, project, trip, vessel, specimen,
    fish.year, month, wave, fish.state, coast, area, mode, gear_code,
    coalesce(main_gear, gear) AS gear,
    length_mm, length_type, model_length_mm, weight_kg, condition, whole_kg, due_kg, age, sex,
    is_mature, is_random, is_length_imputed, is_weight_imputed,
    fish, survey_weight, trip_fish, trip_whole_lb
FROM rule_placed_samples AS fish
LEFT JOIN rule_main_gears AS gears
    ON if(gear = 'unknown', fish.year, NULL) = gears.year AND fish.state IS NOT DISTINCT FROM gears.state
