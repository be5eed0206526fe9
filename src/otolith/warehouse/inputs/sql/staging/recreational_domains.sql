{{ model(
    grain="a species' catch in a state's wave, in one mode and area or in all",
    key=[
        "stock", "calibration", "year", "wave", "state", "coast", "species_code", "mode", "area",
        "is_total",
    ],
) }}
-- Totals and design-based variances from MRIP's interviews, for a species in a state's wave:
-- by mode and area, and with is_total over all of them.
WITH units AS (
    SELECT stock, calibration, year, wave, state, coast, species_code, mode, area,
        grouping(mode) = 1 AS is_total, stratum,
        sum(survey_weight * observed_fish) AS observed, sum(survey_weight * landed_fish) AS landed,
        sum(survey_weight * released_fish) AS released, sum(survey_weight * landed_kg) AS kg
    FROM staging.recreational_interviews
    WHERE species_code IS NOT NULL
    GROUP BY stock, calibration, year, wave, state, coast, species_code, stratum, sampling_unit,
        ROLLUP ((mode, area))
),

strata AS (
    SELECT units.stock, calibration, year, wave, state, units.coast, species_code, mode, area,
        is_total, stratum, sampling_units AS n,
        sum(observed) AS observed, sum(landed) AS landed, sum(released) AS released, sum(kg) AS kg,
        sum(landed ** 2) AS landed_squares, sum(released ** 2) AS released_squares,
        sum(kg ** 2) AS kg_squares
    FROM units
    JOIN staging.recreational_strata AS sampled USING (calibration, year, wave, state, stratum)
    WHERE units.stock IS NOT DISTINCT FROM sampled.stock
        AND units.coast IS NOT DISTINCT FROM sampled.coast
    GROUP BY ALL
)

-- n / (n - 1) times the sum of squares about the mean, which is zero for a lone unit.
SELECT stock, calibration, year, wave, state, coast, species_code, mode, area, is_total,
    sum(observed) AS observed_fish, sum(landed) AS landed_fish, sum(released) AS released_fish,
    sum(kg) AS landed_kg,
    sum(abs(n * landed_squares - landed ** 2) / greatest(n - 1, 1)) AS landed_variance,
    sum(abs(n * released_squares - released ** 2) / greatest(n - 1, 1)) AS released_variance,
    sum(abs(n * kg_squares - kg ** 2) / greatest(n - 1, 1)) AS landed_kg_variance,
    sum(if(n = 1, landed, 0)) AS landed_in_lone_units,
    sum(if(n = 1, released, 0)) AS released_in_lone_units
FROM strata
GROUP BY ALL
