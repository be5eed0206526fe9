{{ model(
    grain="the records of a file from one state and year",
    key=["source", "file", "year", "state"],
) }}
-- The stock's recreational records that only their state puts outside its area.
SELECT raw_table AS source, file, year, state, min(file_row) AS file_row,
    sum(coalesce(records, 1)) AS records
FROM rule_recreational_records AS catch, setting_records AS own
WHERE is_chosen AND species_share > 0 AND NOT is_in_area AND coalesce(catch.coast = own.coast, true)
    AND NOT (raw_table = 'headboat' AND area IS NOT NULL AND len(headboat_areas) > 0)
GROUP BY ALL
