{{ model(
    grain="a state, gear, mode or wave of a source in a year",
    key=["check_name", "source", "part", "year"],
) }}
-- Each source's yearly amount by state, gear, mode or wave. A row with is_explained shows that a part
-- is rightly empty. A census, unlike a survey, is steady enough for a leap to mean something.
SELECT 'missing_gear' AS check_name, 'landings_by_gear' AS source, lower(gear) AS part, year,
    value * size AS amount, true AS is_census, interpolated.year IS NOT NULL AS is_explained
FROM (SELECT lower(gear) AS gear, year, value, unit FROM raw.landings_by_gear)
JOIN setting_units USING (unit)
LEFT JOIN (
    SELECT gear, year FROM setting_interpolated_years JOIN setting_gears USING (fleet)
    WHERE kind = 'landings'
) AS interpolated USING (gear, year)
{% if has_rows("setting_commercial") %}
UNION ALL
SELECT check_name, source, part, year, amount, is_census, is_explained FROM rule_dealer_parts
{% endif %}
{% if has_rows("setting_logbook") %}
UNION ALL
SELECT check_name, source, part, year, amount, is_census, is_explained FROM rule_logbook_parts
{% endif %}
{% if has_rows("setting_recreational") %}
UNION ALL
SELECT check_name, source, part, year, amount, is_census, is_explained FROM rule_recreational_parts
{% endif %}
