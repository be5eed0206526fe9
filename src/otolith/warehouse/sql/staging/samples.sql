-- A fish that was measured, weighed or aged, or `fish` alike.
WITH sampled AS (
    SELECT * EXCLUDE (interview, mode, gear), 'tip' AS source, 'tip' AS provider,
        if(mode IS NULL OR mode LIKE 'COMM%', 'commercial', 'recreational') AS sector,
        CASE
            WHEN mode LIKE '%HEAD%BOAT%' OR mode LIKE 'PARTY%' THEN 'headboat'
            WHEN mode LIKE 'CHARTER%' THEN 'charter'
            WHEN mode LIKE 'PRIVATE%' THEN 'private'
        END AS mode,
        interview AS trip, interview, month(date) AS month, trip_pounds AS trip_whole_lb,
        if(gear IS NULL OR gear IN ('0', 'NOT CODED'), coalesce(first_gear, gear), gear) AS gear
    FROM raw.tip

    UNION ALL BY NAME

    SELECT *, 'headboat_samples' AS source, 'headboat' AS provider, 'recreational' AS sector,
        'headboat' AS mode, collection AS trip
    FROM raw.headboat_samples

    UNION ALL BY NAME

    SELECT *, 'survey_samples' AS source, 'survey' AS provider, 'survey' AS sector,
        collection AS trip
    FROM raw.survey_samples
)

SELECT stock, file, file_row, source, provider, sector, NULL::VARCHAR AS calibration, project,
    trip, interview, vessel, dealer, specimen, year, month, (month + 1) // 2 AS wave,
    states.state, states.coast, county, area, mode, gear AS gear_code, species AS species_code,
    nullif(length_mm, 0) AS length_mm, length_type, nullif(weight_kg, 0) AS weight_kg,
    coalesce(condition, 'whole') AS condition, age,
    CASE left(sex, 1) WHEN 'F' THEN 'female' WHEN 'M' THEN 'male' END AS sex,
    mature = 'yes' AS is_mature, random IS DISTINCT FROM 'no' AS is_random,
    false AS is_length_imputed, false AS is_weight_imputed, coalesce(quantity, 1) AS fish,
    NULL::DOUBLE AS survey_weight, trip_fish, trip_whole_lb
FROM sampled
LEFT JOIN staging.states ON states.code = sampled.state

UNION ALL BY NAME

SELECT stock, file, file_row, 'mrip_size' AS source, 'mrip' AS provider, 'recreational' AS sector,
    calibration, id_code AS trip, id_code AS interview, year, wave, state, mrip_coasts.coast, area,
    mode, sp_code AS species_code, nullif(lngth, 0) AS length_mm, 'fork' AS length_type,
    nullif(wgt, 0) AS weight_kg, 'whole' AS condition, true AS is_random,
    lngth_imp IS NOT DISTINCT FROM '1' AS is_length_imputed,
    wgt_imp IS NOT DISTINCT FROM '1' AS is_weight_imputed, 1 AS fish, wp_size AS survey_weight
FROM raw.mrip_size
JOIN staging.states ON states.fips = st
JOIN staging.mrip_modes USING (mode_fx)
LEFT JOIN staging.mrip_areas USING (area_x)
LEFT JOIN staging.mrip_coasts USING (sub_reg)
WHERE sp_code IS NOT NULL
