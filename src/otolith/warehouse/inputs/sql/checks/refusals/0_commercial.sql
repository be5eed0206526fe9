{{ model(
    grain="a problem with a setting, or with a file from one row on",
    key=["setting", "file", "file_row", "remedy"],
    needs=["setting_commercial"],
) }}
-- Dealers' records of which the stock file does not say enough.
WITH used AS (
    SELECT total_id, source, file, file_row, year, state, area_share, is_area_from_logbook, whole_lb
    FROM rule_dealer_records
    WHERE is_chosen AND area_share IS DISTINCT FROM 0
),

-- A total over all states overlaps each of them.
overlaps_of_sources AS (
    SELECT year, als.state
    FROM (SELECT DISTINCT year, state FROM used WHERE source = 'als') AS als
    JOIN (SELECT DISTINCT year, state FROM used WHERE source = 'foss') AS foss USING (year)
    WHERE foss.state IN (als.state, 'ALL')
)

SELECT 'records.commercial.source' AS setting, format(
    'Both als and foss hold {} in {}, which would count twice. Choose one, for all years or by '
        || 'year. It must hold all the stock''s states, since the other is then left out.',
    arg_min(state, (year, state)), min(year)
) AS remedy
FROM overlaps_of_sources
HAVING count(*) > 0

UNION ALL BY NAME

SELECT file, min(file_row) AS file_row, CASE
    WHEN is_area_from_logbook THEN format(
        'No logbook trip landed the species in {} in {}, so the stock''s share is unknown. Give '
            || 'that year a `share` under records.commercial.area.', state, min(year)
    )
    WHEN state = 'ALL' THEN 'This total is not by state, so it cannot be placed in the stock''s '
        || 'area. Export the landings by state.'
    ELSE 'Florida has two coasts, and this record names neither. If all with its code are of '
        || 'one coast, give that as FLE or FLW with `codes`. If not, keep the stock''s '
        || '`water_bodies` or its `share` under records.commercial.area.'
END AS remedy
FROM used
WHERE area_share IS NULL
GROUP BY file, state, is_area_from_logbook

UNION ALL BY NAME

SELECT DISTINCT 'whole_per_gutted' AS setting,
    'Gutted landings, and the states'' own factors, need the stock''s factor. Set it.' AS remedy
FROM used
WHERE whole_lb IS NULL

UNION ALL BY NAME

SELECT file, min(file_row) AS file_row, 'This condition is neither whole nor gutted, so the whole '
    || 'weight is unknown. If it means one of them, say which with `codes`. If not, convert the '
    || 'pounds.' AS remedy
FROM rule_dealer_totals
SEMI JOIN used USING (total_id)
WHERE is_gutted IS NULL
GROUP BY file
