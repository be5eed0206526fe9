{{ model(
    grain="a record of sampled fish",
    key=["source", "file", "file_row"],
    is_view=true,
) }}
-- The sampled fish of the stock's species that the rules keep.
SELECT source, provider, sector, file, file_row, project, trip, vessel, specimen,
    year, month, wave, state, coast, area, mode, gear_code, gear,
    length_mm, length_type, model_length_mm, weight_kg, condition, whole_kg, due_kg, age, sex,
    is_mature, is_random, is_length_imputed, is_weight_imputed,
    fish, survey_weight, trip_fish, trip_whole_lb
FROM rule_species_samples
WHERE is_chosen AND is_in_lengths AND is_in_area AND NOT is_disabled
