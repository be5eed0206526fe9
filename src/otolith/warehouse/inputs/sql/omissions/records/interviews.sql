{{ model(
    grain="the records that have one fate",
    key=["fate"],
) }}
-- MRIP's interviews, which set Monroe County apart and tell charter boats from headboats.
SELECT 'mrip_trip' AS source, count(*) AS records,
    if(
        (state = 'FL' AND EXISTS (FROM setting_monroe)) OR (mode = 'for_hire' AND year IN (
            SELECT year FROM setting_charter_years, setting_for_hire WHERE stated_share IS NULL
        )),
        'used', 'idle_interview'
    ) AS fate
FROM staging.recreational_trips
GROUP BY ALL
