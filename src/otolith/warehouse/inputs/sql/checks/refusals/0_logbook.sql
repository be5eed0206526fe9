{{ model(
    grain="a problem with a file",
    key=["file", "remedy"],
    needs=["setting_logbook"],
) }}
-- Logbook trips that cannot be placed in time or space.
SELECT file, min(file_row) AS file_row, if(
    year IS NULL,
    'This trip has neither a date nor a year. Fill one in.',
    'The state does not tell whether this trip is in the stock''s area. Set records.logbook.areas.'
) AS remedy
FROM rule_logbook_strata
WHERE year IS NULL OR is_in_area IS NULL
GROUP BY ALL
