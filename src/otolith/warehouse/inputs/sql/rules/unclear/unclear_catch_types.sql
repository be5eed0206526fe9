{{ model(
    grain="the records of a file with one type of catch in a year",
    key=["file", "year", "value"],
) }}
-- The stock's pounds in the logbook that are not landings, where a rule reads its pounds.
SELECT 'logbook' AS source, file, min(file_row) AS file_row, coalesce(year, year(landed)) AS year,
    'catch_type' AS column_name, catch_type AS value, count(*) AS records,
    'count as no landings' AS outcome, 'If they were landed, make it CATCH with `codes`.' AS remedy
FROM raw.logbook
WHERE catch_type <> 'CATCH' AND (totlbs > 0 OR gutted > 0)
    AND species IN (SELECT species_code FROM setting_species WHERE provider = 'logbook')
GROUP BY ALL
