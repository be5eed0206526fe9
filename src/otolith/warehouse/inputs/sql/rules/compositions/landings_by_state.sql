{{ model(
    grain="the landings of a gear group in a state and year, or a row of rule_recreational_catch",
    key=["sector", "part", "year", "state", "catch_id"],
) }}
-- Landings after all rules, by state and by the gear or mode that `part` names.
SELECT NULL::VARCHAR AS sector, NULL::VARCHAR AS part, NULL::BIGINT AS year, NULL::VARCHAR AS state,
    NULL::VARCHAR AS mode, NULL::BIGINT AS wave, NULL::DOUBLE AS kg, NULL::DOUBLE AS fish,
    NULL::BIGINT AS catch_id
WHERE false
{% if has_rows("setting_commercial") %}
UNION ALL BY NAME
SELECT sector, part, year, state, kg FROM rule_commercial_by_state
{% endif %}
{% if has_rows("setting_recreational") %}
UNION ALL BY NAME
SELECT sector, part, year, state, mode, wave, fish, catch_id FROM rule_recreational_by_state
{% endif %}
