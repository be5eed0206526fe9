{{ model(
    grain="an index's value in a year",
    key=["fleet", "year"],
) }}
-- A survey's mean catch per set or hour, with the CV of that mean. Sets without the species are
-- zeros, and those whose catch or time is unknown are left out.
WITH sets AS (
    SELECT project, gear_code, year, max(minutes) AS minutes, min(file) AS file,
        min(file_row) AS file_row,
        sum_if_known(if(own.species_code IS NULL, 0, fish)) AS fish
    FROM staging.survey_catch AS catch
    LEFT JOIN setting_species AS own
        ON own.provider = 'survey' AND own.species_code = catch.species_code
    GROUP BY project, trip, gear_code, year
),

rates AS (
    SELECT fleet, year, file, file_row, fish / if(per = 'hour', nullif(minutes, 0) / 60, 1) AS rate
    FROM sets
    JOIN setting_nominal_indices ON among(project, projects) AND among(gear_code, gears)
)

SELECT fleet, fleet AS named, year, min(file) AS file, arg_min(file_row, (file, file_row)) AS file_row,
    avg(rate) AS value, stddev_samp(rate) / sqrt(count(rate)) / value AS cv
FROM rates
GROUP BY fleet, year
-- A lognormal likelihood has no use for a zero, or for a value without an error.
HAVING stddev_samp(rate) > 0
