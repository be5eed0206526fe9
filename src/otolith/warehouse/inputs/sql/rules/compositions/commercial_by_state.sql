{{ model(
    grain="the landings of a gear group in a state and year",
    key=["part", "year", "state"],
) }}
-- The commercial part of rule_landings_by_state.
SELECT 'commercial' AS sector, gear AS part, year, state, whole_lb * size AS kg
FROM rule_commercial_landings
JOIN setting_units ON unit = 'lb_whole'
