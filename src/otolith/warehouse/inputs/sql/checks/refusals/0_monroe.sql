{{ model(
    grain="a problem with a file",
    key=["file", "remedy"],
    needs=["setting_recreational", "setting_monroe"],
) }}
-- Catch from west Florida of which nothing tells whether it is from Monroe County.
SELECT file, min(file_row) AS file_row, if(
    source = 'mrip_catch',
    'mrip_trip lacks this interview, so it may be from Monroe County. Add the trips of its wave.',
    'These estimates do not set Monroe County apart. Use mrip_catch and mrip_trip, or genrec with '
        || 'its column FL_REG.'
) AS remedy
FROM rule_recreational_records
ANTI JOIN (SELECT interview FROM staging.recreational_trips WHERE state = 'FL') USING (interview)
WHERE is_chosen AND species_share > 0 AND state = 'FL'
    AND source <> 'headboat' AND coalesce(florida_region, '') NOT IN ('1', '2', '3', '4', '5')
    AND if(source IN ('mrip_catch', 'genrec'), coded_coast = 'gulf', true)
GROUP BY ALL
