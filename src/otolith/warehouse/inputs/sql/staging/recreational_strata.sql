{{ model(
    grain="a stratum of MRIP in a state's wave",
    key=["stock", "calibration", "year", "wave", "state", "coast", "stratum"],
) }}
-- The sampling units in each of MRIP's strata, whatever they caught.
SELECT stock, calibration, year, wave, state, coast, stratum, count(*) AS sampling_units
FROM (
    SELECT DISTINCT stock, calibration, year, wave, state, coast, stratum, sampling_unit
    FROM staging.recreational_interviews
)
GROUP BY ALL
