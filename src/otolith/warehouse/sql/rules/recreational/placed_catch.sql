-- MRIP's interviews, raised, and all published cells, for the stock's species and those mistaken
-- for it, with what the rules of source and area make of them.
-- as a view
WITH species AS (
    SELECT provider, species_code, true AS is_own FROM setting_species
    UNION
    SELECT 'mrip', species_code, false FROM setting_misidentified
    WHERE sector = 'recreational'
        AND species_code NOT IN (SELECT species_code FROM setting_species WHERE provider = 'mrip')
),

catch AS (
    SELECT 'mrip_catch' AS source, file, file_row, calibration, interview, stratum, sampling_unit,
        year, wave, state, coast, mode, area, species_code, is_own,
        survey_weight * landed_fish AS landed_fish, survey_weight * released_fish AS released_fish,
        survey_weight * landed_kg AS landed_kg
    FROM staging.recreational_interviews
    JOIN species USING (species_code)
    WHERE provider = 'mrip'
    UNION ALL BY NAME
    SELECT estimates.* EXCLUDE (stock, observed_fish), is_own
    FROM staging.recreational_estimates AS estimates
    JOIN species USING (species_code)
    WHERE provider = if(source = 'headboat', 'headboat', 'mrip')
)

SELECT catch.* REPLACE (coalesce(moved.coast, catch.coast) AS coast), catch.coast AS coded_coast,
    if(is_own, 1, coalesce(list_filter(mistakes, lambda rule:
        rule.species_code = catch.species_code AND among(catch.state, rule.states)
        AND catch.year BETWEEN rule.first_year AND rule.last_year
    )[1].share, 0)) AS species_share,
    catch.source = 'headboat' OR (
        coalesce(catch.source = choice.source, true)
        AND coalesce(catch.calibration = own.calibration, true)
    ) AS is_chosen,
    CASE
        WHEN catch.source = 'headboat' AND area IS NOT NULL AND len(headboat_areas) > 0
            THEN list_contains(headboat_areas, area)
        WHEN catch.source = 'mrip_query' AND state IS NULL THEN list_contains(query_regions, region)
        ELSE within(state, catch.coast, own.states, own.coast)
    END AS is_in_coded_area,
    if(moved.coast IS NULL, is_in_coded_area, within(state, moved.coast, own.states, own.coast))
        AS is_in_area
FROM catch
CROSS JOIN setting_records AS own
CROSS JOIN setting_recreational
CROSS JOIN (
    SELECT list(rule ORDER BY place) AS mistakes FROM setting_misidentified AS rule
    WHERE sector = 'recreational'
)
LEFT JOIN rule_moved_interviews AS moved USING (interview)
LEFT JOIN setting_source_choices AS choice
    ON sector = 'recreational' AND year BETWEEN choice.first_year AND choice.last_year
