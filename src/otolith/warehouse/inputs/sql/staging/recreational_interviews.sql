{{ model(
    grain="a record of mrip_catch",
    key=["stock", "file", "file_row"],
) }}
-- The catch of one species in one MRIP interview, before it is raised by survey_weight.
SELECT stock, file, file_row, calibration, id_code AS interview, year, wave,
    coalesce(state, st) AS state, mrip_coasts.coast, sub_reg AS sub_region,
    fl_reg AS florida_region, coalesce(mode, mode_fx) AS mode, area,
    coalesce(var_id, strat_id) AS stratum, psu_id AS sampling_unit,
    coalesce(wp_catch, wp_int) AS survey_weight, sp_code AS species_code,
    claim AS observed_fish, claim + harvest AS landed_fish, release AS released_fish,
    landing AS stated_landed_fish, wgt_ab1 AS landed_kg
FROM raw.mrip_catch
LEFT JOIN staging.states ON states.fips = st
LEFT JOIN staging.mrip_modes USING (mode_fx)
LEFT JOIN staging.mrip_areas USING (area_x)
LEFT JOIN staging.mrip_coasts USING (sub_reg)
