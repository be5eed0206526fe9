{{ model(
    grain="a record and its copies in one file",
    key=["source", "file", "first_row"],
) }}
-- The stock's rows of mrip_catch and genrec, with how often each stands in its file.
SELECT raw_table AS source, year, file, min(file_row) AS first_row, max(file_row) AS last_row,
    count(*) AS copies, coalesce(landed_fish, 0) + coalesce(released_fish, 0) AS fish
FROM rule_recreational_records
WHERE raw_table IN ('mrip_catch', 'genrec') AND share > 0
GROUP BY raw_table, year, file, interview, survey, wave, state, coast, florida_region,
    carolina_region, mode, area, species_code, landed_fish, released_fish, landed_kg
