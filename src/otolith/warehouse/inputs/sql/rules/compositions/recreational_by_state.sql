-- The recreational part of rule_landings_by_state.
SELECT 'recreational' AS sector, mode AS part, year, state, mode, wave, landed_fish AS fish
FROM rule_recreational_catch
