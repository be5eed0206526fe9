{{ model(
    grain="a record of genrec",
    key=["file", "file_row"],
) }}
-- The centre's general estimates of the stock's species, with whether their survey and their
-- region are the stock's. Those of the headboat survey follow its rules, so that is their `source`.
WITH headboats AS (
    SELECT DISTINCT year, state, coast
    FROM staging.recreational_estimates
    JOIN setting_species USING (species_code)
    WHERE source = 'headboat' AND provider = 'headboat'
)

SELECT file, file_row, if(survey = 'SRHS', 'headboat', 'genrec') AS source,
    -- No calibration changes the headboat survey, but a file of two may list it twice.
    if(survey = 'SRHS' AND NOT is_listed_twice, NULL, calibration) AS calibration,
    year, wave, region, state, coast, mode, area, species_code, survey, florida_region,
    carolina_region, landed_fish, released_fish, landed_kg,
    landed_variance, released_variance, landed_kg_variance, records,
    'genrec' AS raw_table, is_own,
    among(survey, surveys) AND CASE
        -- The survey's own records are the finer.
        WHEN survey = 'SRHS' THEN NOT EXISTS (
            FROM headboats
            WHERE headboats.year = estimates.year
                AND coalesce(headboats.coast = estimates.coast, true)
                AND coalesce(headboats.state IN string_split(estimates.state, '/'), true)
        )
        -- Louisiana's own survey took MRIP's place in 2014.
        WHEN survey IN ('LA CREEL', 'LA BIO') THEN year >= 2014
        WHEN survey = 'MRIP' AND state = 'LA' AND year >= 2014
            THEN year NOT IN (SELECT year FROM raw.genrec WHERE ds = 'LA CREEL' AND among(ds, surveys))
        ELSE true
    END AS is_survey_used,
    CASE
        WHEN state = 'FL' AND len(florida_regions) > 0 AND florida_region IN ('1', '2', '3', '4', '5')
            THEN list_contains(florida_regions, florida_region)
        WHEN state = 'NC' AND carolina_region IN ('N', 'S') AND carolina_region <> carolina_side
            THEN false
    END AS is_in_regions
FROM staging.recreational_estimates AS estimates
JOIN rule_recreational_species USING (species_code)
CROSS JOIN setting_genrec
CROSS JOIN (SELECT count(DISTINCT calibration) > 1 AS is_listed_twice FROM raw.genrec WHERE ds = 'SRHS')
WHERE source = 'genrec' AND provider = 'genrec'
