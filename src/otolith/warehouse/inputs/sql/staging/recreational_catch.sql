-- Recreational catch of a species by wave, state, mode and area. Landed fish are A + B1, and
-- released fish B2. Sources and calibrations can describe the same catch: never add across them.
SELECT stock, source, calibration, year, wave, region, state, coast, mode, area, species_code,
    observed_fish, landed_fish, released_fish, landed_kg,
    landed_variance, released_variance, landed_kg_variance, survey
FROM (
    SELECT *, 'mrip_catch' AS source, 'MRIP' AS survey
    FROM staging.recreational_domains WHERE NOT is_total
    UNION ALL BY NAME
    FROM staging.recreational_estimates
)
