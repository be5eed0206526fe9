{{ model(
    grain="a row of rule_recreational_catch",
    key=["catch_id"],
) }}
-- The recreational part of rule_landings_by_state.
SELECT 'recreational' AS sector, mode AS part, year, state, mode, wave, landed_fish AS fish,
    catch_id
FROM rule_recreational_catch
