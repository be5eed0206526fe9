{{ model(
    grain="a record of mrip_trip",
    key=["stock", "file", "file_row"],
) }}
-- One MRIP interview, and the angler trips that it stands for.
SELECT stock, file, file_row, calibration, id_code AS interview, year, wave,
    coalesce(state, st) AS state, mrip_coasts.coast, cnty AS county,
    coalesce(mode, mode_fx) AS mode,
    CASE mode_f WHEN '6' THEN 'headboat' WHEN '7' THEN 'charter' ELSE mode END AS detailed_mode,
    area, prt_code AS party, wp_int AS angler_trips
FROM raw.mrip_trip
LEFT JOIN staging.states ON states.fips = st
LEFT JOIN staging.mrip_modes USING (mode_fx)
LEFT JOIN staging.mrip_areas USING (area_x)
LEFT JOIN staging.mrip_coasts USING (sub_reg)
