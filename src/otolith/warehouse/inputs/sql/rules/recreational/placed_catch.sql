{{ model(
    grain="a record of mrip_catch, or a published estimate",
    key=["raw_table", "file", "file_row"],
    is_view=true,
) }}
-- MRIP's interviews, raised, and all published estimates, for the stock's species and those
-- mistaken for it, with what the rules of source and area make of them.
WITH catch AS (
    SELECT 'mrip_catch' AS source, file, file_row, calibration, interview, stratum, sampling_unit,
        year, wave, state, coast, mode, area, species_code, is_own,
        survey_weight * landed_fish AS landed_fish, survey_weight * released_fish AS released_fish,
        survey_weight * landed_kg AS landed_kg, 'mrip_catch' AS raw_table, 'MRIP' AS survey,
        NULL::BOOLEAN AS is_survey_used, NULL::BOOLEAN AS is_in_regions
    FROM staging.recreational_interviews
    JOIN rule_recreational_species USING (species_code)
    WHERE provider = 'mrip'
    UNION ALL BY NAME
    SELECT source AS raw_table, file, file_row, source, calibration, is_own,
        year, wave, region, state, coast, mode, area, species_code, survey, florida_region,
        carolina_region, landed_fish, released_fish, landed_kg,
        landed_variance, released_variance, landed_kg_variance, records
    FROM staging.recreational_estimates
    JOIN rule_recreational_species USING (species_code)
    WHERE source <> 'genrec' AND provider = if(source = 'headboat', 'headboat', 'mrip')
    {% if has_rows("setting_genrec") %}
    UNION ALL BY NAME
    SELECT raw_table, file, file_row, source, calibration, is_own, is_survey_used, is_in_regions,
        year, wave, region, state, coast, mode, area, species_code, survey, florida_region,
        carolina_region, landed_fish, released_fish, landed_kg,
        landed_variance, released_variance, landed_kg_variance, records
    FROM rule_genrec_catch
    {% endif %}
)

SELECT raw_table, file, file_row, catch.source, survey, catch.calibration, interview,
    stratum, sampling_unit, year, wave, region, state, florida_region, carolina_region,
    area, species_code, is_own, landed_fish, released_fish, landed_kg,
    landed_variance, released_variance, landed_kg_variance, records, is_survey_used,
    is_in_regions, mode, catch.coast AS coded_coast,
    if(state = 'FL' AND florida_region = '3', monroe.coast, moved.coast) AS moved_coast,
    coalesce(moved_coast, catch.coast) AS coast,
    if(is_own, 1, coalesce(list_filter(mistakes, lambda rule:
        rule.species_code = catch.species_code AND among(catch.state, rule.states)
        AND catch.year BETWEEN rule.first_year AND rule.last_year
    )[1].share, 0)) AS species_share,
    -- The choice of source is among those of MRIP's catch, which has no other survey's.
    (survey <> 'MRIP' OR coalesce(catch.source = choice.source, true))
        AND coalesce(catch.calibration = own.calibration, true)
        AND coalesce(is_survey_used, true) AS is_chosen,
    CASE
        WHEN is_in_regions IS NOT NULL THEN is_in_regions AND among(state, own.states)
        WHEN raw_table = 'genrec' AND contains(state, '/') THEN if_agreed(
            within(split_part(state, '/', 1), catch.coast, own.states, own.coast),
            within(split_part(state, '/', 2), catch.coast, own.states, own.coast)
        )
        WHEN raw_table = 'headboat' AND area IS NOT NULL AND len(headboat_areas) > 0
            THEN list_contains(headboat_areas, area)
        WHEN catch.source = 'mrip_query' AND state IS NULL THEN list_contains(query_regions, region)
        ELSE within(state, catch.coast, own.states, own.coast)
    END AS is_in_coded_area,
    if(
        moved_coast IS NULL OR is_in_regions IS NOT NULL,
        is_in_coded_area,
        within(state, moved_coast, own.states, own.coast)
    ) AS is_in_area
FROM catch
CROSS JOIN setting_records AS own
CROSS JOIN setting_recreational
CROSS JOIN (
    SELECT list(rule ORDER BY place) AS mistakes FROM setting_misidentified AS rule
    WHERE sector = 'recreational'
)
LEFT JOIN setting_monroe AS monroe ON true
LEFT JOIN rule_moved_interviews AS moved USING (interview)
LEFT JOIN setting_source_choices AS choice
    ON sector = 'recreational' AND year BETWEEN choice.first_year AND choice.last_year
