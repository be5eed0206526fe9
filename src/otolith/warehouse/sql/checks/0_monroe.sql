-- Catch from west Florida of which nothing tells whether it is from Monroe County.
-- if setting_recreational
-- if setting_monroe
SELECT file, min(file_row) AS file_row, if(
    source = 'mrip_catch',
    'mrip_trip lacks this interview, so it may be from Monroe County. Add the trips of its wave.',
    'Published estimates do not set Monroe County apart. Use mrip_catch and mrip_trip for '
        || 'Florida, or leave out records.recreational.monroe.'
) AS remedy
FROM rule_recreational_records
ANTI JOIN (SELECT interview FROM staging.recreational_trips WHERE state = 'FL') USING (interview)
WHERE is_chosen AND species_share > 0 AND state = 'FL'
    AND if(source = 'mrip_catch', coded_coast = 'gulf', source <> 'headboat')
GROUP BY ALL
