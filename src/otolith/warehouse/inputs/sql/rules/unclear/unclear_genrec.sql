{{ model(
    grain="a doubt about one column of a record, or of a survey's year from that record on",
    key=["file", "file_row", "column_name"],
) }}
-- The centre's estimates that count, though they lack what a rule needs.
WITH used AS (
    SELECT file, file_row, survey, year, state, coded_coast, florida_region, carolina_region, mode,
        is_in_regions, landed_fish, released_fish
    FROM rule_recreational_records
    WHERE raw_table = 'genrec' AND share > 0
)

SELECT 'genrec' AS source, file, file_row, year, 'nc_reg' AS column_name,
    coalesce(carolina_region, '') AS value, 1 AS records, 'count on either side of Hatteras' AS outcome,
    'Fill in N or S, or split the catch.' AS remedy
FROM used, setting_genrec
WHERE state = 'NC' AND carolina_side IS NOT NULL AND coalesce(carolina_region, '') <> carolina_side

UNION ALL

SELECT 'genrec', file, file_row, year, 'fl_reg', coalesce(florida_region, ''), 1,
    'count by their coast', 'Fill in the region, or split the catch.'
FROM used, setting_genrec
WHERE state = 'FL' AND len(florida_regions) > 0 AND is_in_regions IS NULL
    AND NOT list_has_all(florida_regions, if(coded_coast = 'gulf', ['1', '2', '3'], ['4', '5']))

UNION ALL

SELECT 'genrec', file, min(file_row), year, 'b2', '0', count(*), 'give no releases',
    survey || ' may not have estimated them. If so, fill them in from another survey''s ratio.'
FROM used
SEMI JOIN (SELECT mode FROM setting_modes WHERE kind = 'discards') USING (mode)
WHERE survey IN ('TPWD', 'LA CREEL')
GROUP BY file, year, survey
HAVING sum(released_fish) = 0 AND sum(landed_fish) > 0
