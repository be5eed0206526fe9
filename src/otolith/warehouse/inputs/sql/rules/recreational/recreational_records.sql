{{ model(
    grain="a record of mrip_catch, or a published estimate",
    key=["raw_table", "file", "file_row"],
) }}
-- Recreational records with the share of each that the rules keep.
WITH flagged AS (
    SELECT raw_table, file, file_row, source, survey, calibration, interview,
        stratum, sampling_unit, year, wave, region, state, florida_region, carolina_region,
        area, species_code, is_own, landed_fish, released_fish, landed_kg,
        landed_variance, released_variance, landed_kg_variance, records, is_survey_used,
        is_in_regions, coded_coast, coast, species_share, is_chosen, is_in_coded_area,
        is_in_area, if(charter.first_year IS NULL, mode, 'charter') AS mode,
        if(charter.first_year IS NULL, 1, charter_share) AS charter_share,
        -- The headboat survey covers the South Atlantic with the Keys, and the Gulf from 1986.
        coalesce(
            removes_headboats AND source <> 'headboat' AND placed.mode = 'headboat'
            AND CASE
                WHEN state = 'FL' AND florida_region = '3' THEN true
                WHEN coast = 'gulf' THEN year >= 1986
                WHEN state IS NULL THEN region = 'SOUTH ATLANTIC'
                ELSE state IN ('NC', 'SC', 'GA', 'FL')
            END
            AND (
                year IN (
                    SELECT DISTINCT year FROM raw.headboat
                    {% if has_rows("setting_genrec") %}
                    UNION SELECT year FROM raw.genrec, setting_genrec
                    WHERE ds = 'SRHS' AND among(ds, surveys)
                    {% endif %}
                )
                OR 'headboat' NOT IN (SELECT mode FROM setting_modes)
            ),
            false
        ) AS is_overlap
    FROM rule_placed_catch AS placed
    CROSS JOIN setting_recreational
    LEFT JOIN rule_charter_share AS charter
        ON placed.mode = 'for_hire' AND year BETWEEN first_year AND last_year
)

SELECT raw_table, file, file_row, source, survey, flagged.calibration, interview,
    flagged.stratum, sampling_unit, sampling_units, flagged.year, flagged.wave, region,
    flagged.state, florida_region, carolina_region, coded_coast, flagged.coast, mode, area,
    species_code, is_own, landed_fish, released_fish, landed_kg,
    landed_variance, released_variance, landed_kg_variance, records, is_survey_used, is_in_regions,
    is_chosen, is_in_coded_area, is_in_area, is_overlap, species_share, charter_share,
    if(is_chosen AND is_in_area AND NOT is_overlap, species_share * charter_share, 0) AS share
FROM flagged
LEFT JOIN rule_mrip_strata AS strata
    ON strata.stratum = flagged.stratum AND strata.calibration = flagged.calibration
    AND strata.year = flagged.year AND strata.wave = flagged.wave AND strata.state = flagged.state
    AND strata.coast IS NOT DISTINCT FROM coded_coast
