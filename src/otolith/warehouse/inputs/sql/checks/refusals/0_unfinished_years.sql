{{ model(
    grain="a record of mrip_query",
    key=["file", "file_row"],
    needs=["setting_recreational"],
) }}
-- A query export's total for a year that was not over.
SELECT file, file_row, through AS value, format(
    'This is only part of {}. Export it again once the year is complete, or end the model before.',
    year
) AS remedy
FROM raw.mrip_query
SEMI JOIN (SELECT file, file_row FROM rule_recreational_records WHERE share > 0)
    USING (file, file_row)
JOIN setting_stock ON year BETWEEN first_year AND last_year
WHERE wave IS NULL AND through <> 'ANNUAL'
