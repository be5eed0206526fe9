{{ model(
    grain="a species' catch in a state's wave",
    key=["stock", "calibration", "year", "wave", "state", "coast", "species_code"],
) }}
-- A species' catch in a state's wave, from MRIP's interviews. Unlike those of modes and areas,
-- these variances can be added, within one species.
SELECT stock, calibration, year, wave, state, coast, species_code,
    observed_fish, landed_fish, released_fish, landed_kg,
    landed_variance, released_variance, landed_kg_variance,
    landed_in_lone_units, released_in_lone_units
FROM staging.recreational_domains
WHERE is_total
