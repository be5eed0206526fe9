{{ model(
    grain="the records of a file without a species in a year",
    key=["source", "file", "year"],
) }}
-- Catch whose species is blank. A blank is rightly that of a trip or set that caught nothing.
WITH own_names AS (
    SELECT species_code AS new_com FROM setting_species WHERE provider = 'genrec'
    UNION
    SELECT new_com FROM raw.genrec
    WHERE sp_code IN (SELECT species_code FROM setting_species WHERE provider = 'genrec')
),

unnamed AS (
    SELECT 'genrec' AS source, file, file_row, year, 'sp_code' AS column_name FROM raw.genrec
    WHERE sp_code IS NULL AND (ab1 > 0 OR b2 > 0)
        AND (new_com IS NULL OR new_com IN (SELECT new_com FROM own_names))
    UNION ALL
    SELECT 'mrip_catch', file, file_row, year, 'sp_code' FROM raw.mrip_catch
    WHERE sp_code IS NULL AND (landing > 0 OR release > 0)
    UNION ALL
    SELECT 'logbook', file, file_row, coalesce(year, year(landed)), 'species' FROM raw.logbook
    WHERE species IS NULL AND (totlbs > 0 OR gutted > 0 OR discards > 0)
    UNION ALL
    SELECT 'survey', file, file_row, year(date), 'species' FROM raw.survey
    WHERE species IS NULL AND fish > 0
)

SELECT source, file, min(file_row) AS file_row, year, column_name, '' AS value, count(*) AS records,
    'are left out with their catch' AS outcome, 'Fill in their species'' code.' AS remedy
FROM unnamed
GROUP BY ALL
