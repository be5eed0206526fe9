-- Landings after all rules, by state and by the gear or mode that `part` names.
SELECT NULL::VARCHAR AS sector, NULL::VARCHAR AS part, NULL::BIGINT AS year, NULL::VARCHAR AS state,
    NULL::VARCHAR AS mode, NULL::BIGINT AS wave, NULL::DOUBLE AS kg, NULL::DOUBLE AS fish
WHERE false
UNION ALL BY NAME FROM rule_commercial_by_state -- if setting_commercial
UNION ALL BY NAME FROM rule_recreational_by_state -- if setting_recreational
