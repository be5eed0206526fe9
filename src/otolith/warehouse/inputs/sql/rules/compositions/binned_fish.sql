{{ model(
    grain="a record of sampled fish",
    key=["record_key"],
) }}
-- The stock's sampled fish with their length bin, and what is known of their trip's catch.
-- There can be millions, so hashes stand for the record, the trip, the vessel and the batch of
-- rule_sample_batches.
WITH collections AS (
    SELECT project, collection, min(trip) AS tow, sum(fish) AS caught
    FROM staging.survey_catch
    WHERE species_code IN (SELECT species_code FROM setting_species WHERE provider = 'survey')
    GROUP BY ALL
),

-- The fish of a tow's two nets are one sample, of the whole tow's catch.
sets AS (
    SELECT hash('survey_samples', project, collection) AS trip_key,
        CASE WHEN count(*) OVER of_tow > 1 THEN hash('tow', project, tow) END AS tow_key,
        sum(caught) OVER of_tow AS caught
    FROM collections
    WINDOW of_tow AS (PARTITION BY project, tow)
),

measured AS MATERIALIZED (
    SELECT hash(source, sector, project, gear, mode, year, state, wave) AS batch,
        hash(source, file, file_row) AS record_key,
        hash(source, project, trip) AS trip_key,
        CASE WHEN vessel IS NOT NULL THEN hash(vessel) END AS vessel_key,
        CASE WHEN age >= youngest_age OR pools_tails THEN age END AS age,
        fish, is_random, coalesce(whole_kg, due_kg) AS whole_kg, trip_fish,
        if(source = 'mrip_size', coalesce(survey_weight, 0), NULL) AS survey_weight,
        trip_whole_lb, is_length_imputed,
        rule_samples.whole_kg IS NOT NULL AND NOT is_weight_imputed AS is_weighed,
        -- Rounding to nine places removes the error of a conversion, so that a half does go up.
        CASE
            WHEN is_length_imputed THEN NULL
            WHEN round_to_mm IS NULL THEN round(model_length_mm, 9)
            ELSE floor(round(model_length_mm / round_to_mm, 9) + 0.5) * round_to_mm
        END AS rounded_mm
    FROM rule_samples, setting_binning
    WHERE fish > 0
),

lengths AS (
    SELECT rounded_mm, bin AS length_bin
    FROM (SELECT DISTINCT rounded_mm FROM measured)
    JOIN setting_length_bins ON rounded_mm >= lower_mm AND rounded_mm < upper_mm
)

SELECT record_key, batch, coalesce(tow_key, trip_key) AS trip_key, vessel_key,
    length_bin, age, fish, is_random, survey_weight, whole_kg,
    is_length_imputed, is_weighed, rounded_mm IS NOT NULL AS has_length,
    if(tow_key IS NULL, coalesce(nullif(trip_fish, 0), caught), caught) AS trip_fish,
    nullif(trip_whole_lb, 0) AS trip_whole_lb
FROM measured
LEFT JOIN lengths USING (rounded_mm)
LEFT JOIN sets USING (trip_key)
