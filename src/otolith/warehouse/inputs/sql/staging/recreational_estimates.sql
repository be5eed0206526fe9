{{ model(
    grain="a published estimate of a species' catch, known by its first record",
    key=["stock", "source", "file", "file_row"],
) }}
-- Recreational catch as its provider has estimated it. A null amount is unknown.
SELECT stock, file, file_row, 'mrip_estimates' AS source, calibration, year, wave,
    NULL::VARCHAR AS region, coalesce(state, st) AS state,
    coalesce(mrip_coasts.coast, states.coast) AS coast, coalesce(mode, mode_fx) AS mode, area,
    sp_code AS species_code, estclaim AS observed_fish, landing AS landed_fish,
    estrel AS released_fish,
    -- MRIP's own factor, so that its pounds and kilograms agree.
    coalesce(wgt_ab1, lbs_ab1 / 2.2046) AS landed_kg,
    land_var AS landed_variance, estrlvar AS released_variance,
    coalesce(var_wab1, var_lbs / 2.2046 ** 2) AS landed_kg_variance,
    'MRIP' AS survey, fl_reg AS florida_region, nc_reg AS carolina_region
FROM raw.mrip_estimates
LEFT JOIN staging.states ON states.fips = st
LEFT JOIN staging.mrip_modes USING (mode_fx)
LEFT JOIN staging.mrip_areas USING (area_x)
LEFT JOIN staging.mrip_coasts USING (sub_reg)

UNION ALL BY NAME

-- Numbers and weights come in separate exports, which make one row here.
SELECT stock, min(file) AS file, arg_min(file_row, file) AS file_row, 'mrip_query' AS source,
    calibration, year, wave, region, coalesce(states.state, mrip_query.state) AS state,
    CASE
        WHEN states.coast IS NOT NULL THEN states.coast
        WHEN region LIKE '%ATLANTIC%GULF%' THEN NULL
        WHEN region LIKE '%ATLANTIC%' THEN 'atlantic'
        WHEN region LIKE '%GULF%' THEN 'gulf'
    END AS coast,
    coalesce(mode, 'all') AS mode,
    if(area IS NULL OR area LIKE 'ALL AREAS%', 'all', lower(area)) AS area,
    species AS species_code, max(observed) AS observed_fish,
    coalesce(max(landed), max(observed + reported)) AS landed_fish,
    max(released) AS released_fish, max(pounds) / 2.2046 AS landed_kg,
    -- A zero has no PSE.
    coalesce(
        max(if(landed = 0, 0, landed * landed_pse / 100) ** 2),
        max(if(observed = 0, 0, observed * observed_pse / 100) ** 2
            + if(reported = 0, 0, reported * reported_pse / 100) ** 2)
    ) AS landed_variance,
    max(if(released = 0, 0, released * released_pse / 100) ** 2) AS released_variance,
    max(if(pounds = 0, 0, pounds / 2.2046 * pounds_pse / 100) ** 2) AS landed_kg_variance,
    'MRIP' AS survey, count(*) AS records
FROM raw.mrip_query
LEFT JOIN staging.states ON states.code = mrip_query.state
    OR (mrip_query.state IS NULL AND states.name = region)
GROUP BY ALL

UNION ALL BY NAME

SELECT stock, min(file) AS file, first(file_row ORDER BY file, file_row) AS file_row,
    'headboat' AS source, year, (month + 1) // 2 AS wave,
    coalesce(states.state, headboat.state) AS state, states.coast, 'headboat' AS mode,
    area, species AS species_code,
    if(count(landed) = count(*), sum(landed), NULL) AS landed_fish,
    if(count(released) = count(*), sum(released), NULL) AS released_fish,
    if(bool_and(pounds IS NOT NULL OR landed IS NOT DISTINCT FROM 0), sum(pounds), NULL)
        * 0.45359237 AS landed_kg,
    sum(landed_variance) AS landed_variance, sum(released_variance) AS released_variance,
    'SRHS' AS survey, count(*) AS records
FROM raw.headboat
LEFT JOIN staging.states ON states.code = headboat.state
GROUP BY ALL

UNION ALL BY NAME

-- Two states that are given together are named so, as in FL/GA. LA Creel's shore anglers are
-- counted with its private boats, as the centre counts them.
SELECT stock, file, file_row, 'genrec' AS source, calibration, year, nullif(wave, 0) AS wave,
    CASE
        WHEN new_sta = one.code OR one.state = other.state THEN one.state
        WHEN new_sta = one.code || '/' || other.code
            THEN least(one.state, other.state) || '/' || greatest(one.state, other.state)
        ELSE new_sta
    END AS state,
    CASE WHEN coalesce(one.coast = other.coast, true)
        THEN coalesce(one.coast, other.coast, mrip_coasts.coast) END AS coast,
    if(new_moden = 'private_or_shore', 'private', new_moden) AS mode, area,
    sp_code AS species_code, ab1 AS landed_fish, b2 AS released_fish,
    lbsest_secwwt * 0.45359237 AS landed_kg, var_ab1 AS landed_variance,
    var_b2 AS released_variance, ds AS survey, fl_reg AS florida_region, nc_reg AS carolina_region
FROM raw.genrec
LEFT JOIN staging.states AS one ON one.code = split_part(new_sta, '/', 1)
LEFT JOIN staging.states AS other ON other.code = split_part(new_sta, '/', 2)
LEFT JOIN staging.mrip_areas ON area_x = new_area
LEFT JOIN staging.mrip_coasts USING (sub_reg)
