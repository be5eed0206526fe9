-- MRIP's interviews in Monroe County, if the stock file puts it on the Atlantic coast.
SELECT NULL::VARCHAR AS interview, NULL::VARCHAR AS coast WHERE false
UNION SELECT interview, 'atlantic' FROM staging.recreational_trips -- if setting_monroe
WHERE state = 'FL' AND county = '87' -- if setting_monroe
