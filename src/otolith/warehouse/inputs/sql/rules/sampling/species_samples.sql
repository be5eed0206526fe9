{{ model(
    grain="a record of sampled fish",
    key=["source", "file", "file_row"],
    is_view=true,
) }}
-- The sampled fish of the stock's species, with their recorded gear's group, their length as the
-- model measures it, their whole weight as weighed and as their length predicts, and whether each
-- rule keeps them. `doubt` names a column that leaves a rule unsure, and its value.
WITH placed AS (
    SELECT source, provider, sector, file, file_row, calibration, project, trip, vessel, specimen,
        year, month, wave, state, county, area, mode, gear_code,
        length_mm, weight_kg, condition, age, sex, is_mature, is_random, is_length_imputed,
        is_weight_imputed, fish, survey_weight, trip_fish, trip_whole_lb, is_disabled, unknown_code,
        coalesce(moved.coast, samples.coast) AS coast,
        coalesce(length_type, (SELECT length_type FROM setting_fish)) AS length_type,
        samples.length_type IS NULL AS is_type_blank
    FROM staging.samples
    SEMI JOIN setting_species USING (provider, species_code)
    LEFT JOIN rule_moved_interviews AS moved ON if(provider = 'mrip', trip, NULL) = moved.interview
)

SELECT source, provider, sector, file, file_row, project, trip, vessel, specimen,
    year, month, wave, state, placed.coast, area, mode, gear_code,
    length_mm, length_type, is_type_blank, weight_kg, condition, age, sex, is_mature, is_random,
    is_length_imputed, is_weight_imputed, fish, survey_weight, trip_fish, trip_whole_lb, is_disabled,
    CASE WHEN sector = 'commercial' THEN gear_group(placed.gear_code, codes.gear) END AS gear,
    intercept_mm + slope * length_mm AS model_length_mm,
    weight_kg * CASE condition WHEN 'whole' THEN 1 WHEN 'gutted' THEN whole_per_gutted END
        AS whole_kg,
    CASE WHEN model_length_mm > 0 THEN whole_kg_at_1_mm * model_length_mm ** power END AS due_kg,
    coalesce(placed.calibration = (SELECT calibration FROM rule_size_calibration), true)
        AS is_chosen,
    coalesce(model_length_mm BETWEEN shortest_mm AND longest_mm, true) AS is_in_lengths,
    CASE
        WHEN provider = 'survey' THEN true
        WHEN provider = 'headboat' AND area IS NOT NULL AND len(headboat_areas) > 0
            THEN list_contains(headboat_areas, area)
        WHEN provider = 'tip' AND area IS NOT NULL AND len(tip_areas) > 0
            THEN list_contains(tip_areas, area)
        WHEN provider = 'tip' AND area IS NULL AND list_contains(border_counties, county) THEN false
        WHEN state IS NULL THEN on_coast(state, placed.coast, own.coast)
        WHEN known.code IS NOT NULL OR placed.coast <> own.coast
            THEN within(state, placed.coast, states, own.coast)
        -- A state that is not known may be one of the stock's under another code.
        WHEN within(state, placed.coast, states, own.coast) THEN true
    END AS is_known_in_area,
    is_known_in_area IS TRUE AS is_in_area,
    CASE
        WHEN is_known_in_area IS NULL
            THEN if(state = 'FL', 'county ' || coalesce(county, ''), 'state ' || state)
        WHEN NOT is_in_area THEN NULL
        WHEN unknown_code NOT LIKE 'mature %' THEN unknown_code
        WHEN length_mm > 0 AND slope IS NULL AND placed.length_type NOT IN ('total', 'fork', 'standard')
            THEN 'length_type ' || placed.length_type
        WHEN sector = 'commercial' AND codes.gear IS NULL AND placed.gear_code IS NOT NULL
            THEN 'gear ' || placed.gear_code
        WHEN source = 'mrip_size' AND survey_weight IS NULL THEN 'wp_size '
        WHEN length_mm > 0 AND is_type_blank THEN 'length_type '
        ELSE unknown_code
    END AS doubt
FROM placed
LEFT JOIN setting_gear_codes AS codes USING (provider, gear_code)
LEFT JOIN setting_length_conversions USING (length_type)
LEFT JOIN (SELECT code FROM staging.states) AS known ON known.code = state
CROSS JOIN (SELECT whole_per_gutted FROM setting_stock)
CROSS JOIN (
    SELECT tip_areas, border_counties, whole_kg_at_1_mm, power, shortest_mm, longest_mm
    FROM setting_fish
)
CROSS JOIN setting_records AS own
