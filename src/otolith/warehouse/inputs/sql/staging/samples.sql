{{ model(
    grain="a record of sampled fish",
    key=["stock", "source", "file", "file_row"],
) }}
-- A fish that was measured, weighed or aged, or `fish` alike. `unknown_code` names a column whose
-- value means nothing here, and that value.
WITH sampled AS (
    SELECT stock, file, file_row, year, state, county, area, vessel, dealer, species, specimen,
        length_mm, length_type, weight_kg, condition, age, sex, mature, random, quantity,
        sub_sample_random, bias_type, is_disabled, 'tip' AS source, 'tip' AS provider,
        -- TIP has HEADBOAT apart from PARTY/CHARTER.
        CASE
            WHEN mode IS NULL OR mode LIKE 'COMM%' THEN NULL
            WHEN mode LIKE '%CHARTER%' THEN if(mode LIKE '%HEAD%', 'for_hire', 'charter')
            WHEN mode LIKE '%HEAD%BOAT%' OR mode LIKE 'PARTY%' THEN 'headboat'
            WHEN mode LIKE 'PRIVATE%' THEN 'private'
            WHEN mode = 'SHORE' THEN 'shore'
        END AS known_mode,
        CASE
            WHEN mode IS NULL OR mode LIKE 'COMM%' THEN 'commercial'
            WHEN known_mode IS NOT NULL OR mode IN ('RECREATIONAL', 'TOURNAMENT') THEN 'recreational'
            ELSE 'unknown'
        END AS sector,
        mode AS written_mode,
        interview AS trip, interview, month(date) AS month, trip_pounds AS trip_whole_lb,
        if(gear IS NULL OR gear IN ('0', 'NOT CODED'), coalesce(first_gear, gear), gear) AS gear
    FROM raw.tip

    UNION ALL BY NAME

    SELECT stock, file, file_row, year, month, state, area, vessel, species, specimen,
        length_mm, length_type, weight_kg, condition, age, sex, mature, random, quantity, trip_fish,
        'headboat_samples' AS source, 'headboat' AS provider, 'recreational' AS sector,
        'headboat' AS known_mode, collection AS trip
    FROM raw.headboat_samples

    UNION ALL BY NAME

    SELECT stock, file, file_row, project, year, month, gear, species, specimen,
        length_mm, length_type, weight_kg, condition, age, sex, mature, random, quantity, trip_fish,
        'survey_samples' AS source, 'survey' AS provider, 'survey' AS sector,
        collection AS trip
    FROM raw.survey_samples
)

SELECT stock, file, file_row, source, provider, sector, NULL::VARCHAR AS calibration, project,
    trip, interview, vessel, dealer, specimen, year, month, (month + 1) // 2 AS wave,
    coalesce(states.state, sampled.state) AS state, coalesce(states.coast, counties.coast) AS coast,
    sampled.county, area, known_mode AS mode, gear AS gear_code, species AS species_code,
    if(length_type = 'none', NULL, nullif(length_mm, 0)) AS length_mm,
    nullif(length_type, 'none') AS length_type, nullif(weight_kg, 0) AS weight_kg,
    coalesce(condition, 'whole') AS condition, age,
    CASE left(sex, 1) WHEN 'F' THEN 'female' WHEN 'M' THEN 'male' END AS sex,
    CASE mature WHEN 'yes' THEN true WHEN 'no' THEN false END AS is_mature,
    (random <> 'yes' OR sub_sample_random <> 'yes' OR bias_type <> 'none') IS NOT TRUE AS is_random,
    false AS is_length_imputed, false AS is_weight_imputed, coalesce(quantity, 1) AS fish,
    NULL::DOUBLE AS survey_weight, trip_fish, trip_whole_lb,
    coalesce(sampled.is_disabled <> 'no', false) AS is_disabled,
    CASE
        WHEN sampled.is_disabled NOT IN ('yes', 'no') THEN 'is_disabled ' || sampled.is_disabled
        WHEN sector = 'unknown' THEN 'mode ' || written_mode
        WHEN random NOT IN ('yes', 'no') THEN 'random ' || random
        WHEN sub_sample_random NOT IN ('yes', 'no') THEN 'sub_sample_random ' || sub_sample_random
        WHEN bias_type NOT IN ('none', 'biased') THEN 'bias_type ' || bias_type
        WHEN condition NOT IN ('whole', 'gutted', 'other') AND weight_kg > 0
            THEN 'condition ' || condition
        WHEN mature NOT IN ('yes', 'no') THEN 'mature ' || mature
    END AS unknown_code
FROM sampled
LEFT JOIN staging.states ON states.code = sampled.state
LEFT JOIN staging.florida_counties AS counties
    ON counties.county = if(sampled.state = 'FL', sampled.county, NULL)

UNION ALL BY NAME

SELECT stock, file, file_row, 'mrip_size' AS source, 'mrip' AS provider, 'recreational' AS sector,
    calibration, id_code AS trip, id_code AS interview, year, wave,
    coalesce(state, st) AS state, mrip_coasts.coast, area, coalesce(mode, mode_fx) AS mode,
    sp_code AS species_code, nullif(lngth, 0) AS length_mm, 'fork' AS length_type,
    nullif(wgt, 0) AS weight_kg, 'whole' AS condition, true AS is_random,
    lngth_imp IS NOT DISTINCT FROM '1' AS is_length_imputed,
    wgt_imp IS NOT DISTINCT FROM '1' AS is_weight_imputed, 1 AS fish, wp_size AS survey_weight,
    false AS is_disabled, if(mode IS NULL, 'mode_fx ' || mode_fx, NULL) AS unknown_code
FROM raw.mrip_size
LEFT JOIN staging.states ON states.fips = st
LEFT JOIN staging.mrip_modes USING (mode_fx)
LEFT JOIN staging.mrip_areas USING (area_x)
LEFT JOIN staging.mrip_coasts USING (sub_reg)
WHERE sp_code IS NOT NULL
