-- Each source's yearly amount by state, gear, mode or wave. A row with is_explained shows that a part
-- is rightly empty. A census, unlike a survey, is steady enough for a leap to mean something.
SELECT 'missing_gear' AS check_name, 'landings_by_gear' AS source, lower(gear) AS part, year,
    value * size AS amount, true AS is_census, interpolated.year IS NOT NULL AS is_explained
FROM (SELECT * REPLACE (lower(gear) AS gear) FROM raw.landings_by_gear)
JOIN setting_units USING (unit)
LEFT JOIN (
    SELECT gear, year FROM setting_interpolated_years JOIN setting_gears USING (fleet)
    WHERE kind = 'landings'
) AS interpolated USING (gear, year)
UNION ALL BY NAME FROM rule_dealer_parts -- if setting_commercial
UNION ALL BY NAME FROM rule_logbook_parts -- if setting_logbook
UNION ALL BY NAME FROM rule_recreational_parts -- if setting_recreational
