-- Recreational interviews and estimates.
FROM rule_recreational_fates
