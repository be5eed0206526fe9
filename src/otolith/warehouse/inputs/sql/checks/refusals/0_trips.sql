{{ model(
    grain="a file of trips",
    key=["file", "remedy"],
    needs=["setting_trip_sources"],
) }}
-- Trips for an index, of which nothing tells on which of Florida's coasts they fished.
SELECT file, min(file_row) AS file_row, format(
    'The state does not tell whether this trip is in the stock''s area. Set records.{}, or give '
        || 'Florida its coast as FLE or FLW.',
    if(source = 'logbook', 'logbook.areas', 'recreational.headboat_areas')
) AS remedy
FROM rule_trip_states
WHERE state = 'FL' AND is_in_area IS NULL
GROUP BY file, source
