{{ model(
    grain="an interview",
    key=["interview"],
) }}
-- MRIP's interviews in Monroe County, if the stock file puts it on the Atlantic coast.
SELECT NULL::VARCHAR AS interview, NULL::VARCHAR AS coast WHERE false
{% if has_rows("setting_monroe") %}
UNION SELECT interview, 'atlantic' FROM staging.recreational_trips
WHERE state = 'FL' AND county = '87'
{% endif %}
