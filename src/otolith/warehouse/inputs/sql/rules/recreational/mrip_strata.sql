{{ model(
    grain="a stratum of MRIP in a state's wave",
    key=["calibration", "year", "wave", "state", "coast", "stratum"],
) }}
-- MRIP's strata, kept since it takes a pass over all interviews to count their sampling units.
SELECT calibration, year, wave, state, coast, stratum, sampling_units
FROM staging.recreational_strata
