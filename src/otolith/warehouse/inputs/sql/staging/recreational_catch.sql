{{ model(
    grain="a provider's estimate, or the total of MRIP's interviews for a species, wave, state, "
        "mode and area",
    key=[
        "stock", "source", "file", "file_row", "calibration", "year", "wave", "state", "coast",
        "mode", "area", "species_code",
    ],
) }}
-- Recreational catch of a species by wave, state, mode and area. Landed fish are A + B1, and
-- released fish B2. Sources and calibrations can describe the same catch: never add across them.
SELECT stock, 'mrip_catch' AS source, calibration, year, wave, NULL::VARCHAR AS region, state,
    coast, mode, area, species_code, observed_fish, landed_fish, released_fish, landed_kg,
    landed_variance, released_variance, landed_kg_variance, 'MRIP' AS survey,
    NULL::VARCHAR AS file, NULL::BIGINT AS file_row
FROM staging.recreational_domains
WHERE NOT is_total

UNION ALL

SELECT stock, source, calibration, year, wave, region, state,
    coast, mode, area, species_code, observed_fish, landed_fish, released_fish, landed_kg,
    landed_variance, released_variance, landed_kg_variance, survey, file, file_row
FROM staging.recreational_estimates
