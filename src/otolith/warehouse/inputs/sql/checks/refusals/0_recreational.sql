{{ model(
    grain="a problem with a setting, or with a file from one row on",
    key=["setting", "file", "file_row", "remedy"],
    needs=["setting_recreational"],
) }}
-- Recreational records that would be mixed, counted twice or lost.
WITH used AS (
    SELECT raw_table, file, file_row, source, survey, calibration, year, wave, region, state, coast,
        mode, area, species_code, landed_fish, landed_kg, charter_share, share
    FROM rule_recreational_records
    WHERE is_chosen AND is_in_area AND species_share > 0
),

totals AS (
    SELECT source, survey, calibration, year, wave, region, state, coast, mode,
        if(source = 'mrip_query', area, NULL) AS area, species_code,
        min({file: file, row: file_row}) AS origin
    FROM used
    WHERE source <> 'headboat'
    GROUP BY ALL
),

-- A blank wave or state, like a mode or area of `all`, is a total over them.
overlapping AS (
    SELECT year, one.source, other.source AS other_source, one.origin, other.origin AS other_origin
    FROM totals AS one
    JOIN totals AS other USING (survey, year, calibration)
    WHERE one.origin < other.origin
        AND coalesce(one.wave = other.wave, true) AND coalesce(one.coast = other.coast, true)
        AND coalesce(one.state = other.state, one.state IS NOT NULL OR other.state IS NOT NULL
            OR one.region = other.region)
        AND (one.mode = other.mode OR 'all' IN (one.mode, other.mode))
        AND (coalesce(one.area = other.area, true) OR 'all' IN (one.area, other.area))
        AND (one.source <> other.source OR (
            one.species_code = other.species_code AND one.source <> 'genrec'
            AND (one.source = 'mrip_query' OR one.wave IS DISTINCT FROM other.wave)
        ))
)

SELECT 'records.recreational.calibration' AS setting, format(
    'MRIP''s records are in the units of {}, which are never mixed. Name one that has all the '
        || 'years, since the others are then left out.',
    string_agg(DISTINCT calibration, ' and ' ORDER BY calibration)
) AS remedy
FROM used
HAVING count(DISTINCT calibration) > 1

UNION ALL BY NAME

SELECT 'records.recreational.calibration' AS setting, format(
    'None of MRIP''s records of the species has this calibration. They have {}.',
    string_agg(DISTINCT records.calibration, ' and ' ORDER BY records.calibration)
) AS remedy
FROM rule_recreational_records AS records, setting_records AS own
HAVING NOT bool_or(records.calibration = own.calibration)

UNION ALL BY NAME

SELECT 'records.recreational.source' AS setting, format(
    'Both {} hold {}, which would count twice. Choose one, for all years or by year. It must hold '
        || 'all the stock''s states and modes, since the other is then left out.',
    arg_min(source || ' and ' || other_source, (year, origin, other_origin)), min(year)
) AS remedy
FROM overlapping
WHERE source <> other_source
HAVING count(*) > 0

UNION ALL BY NAME

SELECT other_origin.file AS file, min(other_origin.row) AS file_row, format(
    'Row {} of {} holds the same catch, in a wider or narrower total. Keep either the wider total '
        || 'or all of its parts.',
    arg_min(origin, (other_origin, origin)).row, arg_min(origin, (other_origin, origin)).file
) AS remedy
FROM overlapping
WHERE source = other_source
GROUP BY ALL

UNION ALL BY NAME

SELECT file, min(file_row) AS file_row, 'The state does not tell whether this catch is in the '
    || 'stock''s area. ' || CASE
        WHEN contains(state, '/') THEN 'It is of two states together, and only one is the '
            || 'stock''s. Split it, or list `headboat` with the survey''s own records by area.'
        WHEN raw_table = 'headboat'
            THEN 'Set records.recreational.headboat_areas, or give Florida its coast as FLE or FLW.'
        ELSE 'Use an export that has Florida''s coasts apart.'
    END AS remedy
FROM rule_recreational_records
WHERE is_chosen AND species_share > 0 AND is_in_area IS NULL
GROUP BY ALL

UNION ALL BY NAME

SELECT DISTINCT 'records.recreational.for_hire' AS setting,
    'No interview in mrip_trip tells a charter boat from a headboat. Give `shares`.' AS remedy
FROM used
WHERE charter_share IS NULL

UNION ALL BY NAME

SELECT file, min(file_row) AS file_row, mode AS value,
    'This is not a known mode, so no fleet can take its catch. Say which it is with `codes`.'
        AS remedy
FROM used, setting_stock
WHERE mode NOT IN ('shore', 'private', 'charter', 'for_hire', 'headboat', 'all')
    AND year BETWEEN first_year AND last_year
GROUP BY ALL

UNION ALL BY NAME

SELECT file, min(file_row) AS file_row, 'ds' AS "column", survey AS value,
    'This survey is not known, and may count the same anglers as another. List the surveys that '
        || 'together give the stock''s catch once, under records.recreational.genrec.surveys.' AS remedy
FROM used, setting_genrec
WHERE survey NOT IN ('MRIP', 'SRHS', 'TPWD', 'LA CREEL', 'LA BIO') AND len(surveys) = 0
GROUP BY ALL

UNION ALL BY NAME

SELECT 'records.recreational.genrec.surveys' AS setting, wanted AS value, held AS choices,
    format('No row of genrec is of {}.', wanted) AS remedy
FROM (SELECT unnest(surveys) AS wanted FROM setting_genrec),
    (SELECT list(DISTINCT ds ORDER BY ds) AS held FROM raw.genrec)
WHERE wanted NOT IN ('MRIP', 'SRHS', 'TPWD', 'LA CREEL', 'LA BIO') AND wanted NOT IN held

UNION ALL BY NAME

SELECT file, min(file_row) AS file_row, format(
    'No fleet takes the mode {}, so its landings would be lost. Add it to the `modes` of a fleet '
        || 'whose landings have `source: recreational`.{}', mode, if(
            bool_and(raw_table = 'genrec' AND survey = 'SRHS'),
            ' If another table gives the headboats'' catch, list the other surveys under '
                || 'records.recreational.genrec.surveys.',
            ''
        )
) AS remedy
FROM used, setting_stock
WHERE share > 0 AND (landed_fish > 0 OR landed_kg > 0) AND year BETWEEN first_year AND last_year
    AND mode IN ('shore', 'private', 'charter', 'for_hire', 'headboat', 'all')
    AND mode NOT IN (SELECT mode FROM setting_modes WHERE kind = 'landings')
    AND EXISTS (FROM setting_modes WHERE kind = 'landings')
GROUP BY file, mode

UNION ALL BY NAME

SELECT format('records.recreational.missing_waves.{}', place) AS setting, format(
    '{} has catch in this wave, which would count twice. Fill only the `states` that lack it.',
    min(coalesce(state, region))
) AS remedy
FROM totals
JOIN setting_missing_waves AS rules USING (year)
WHERE coalesce(totals.wave = rules.wave, true) AND among(state, states)
GROUP BY place
