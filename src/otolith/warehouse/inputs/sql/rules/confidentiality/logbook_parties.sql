{{ model(
    grain="the trips of a fleet's year that the rules treat alike",
    key=["fleet", "year", "part"],
) }}
-- The vessels that released the stock's fish, in each group of trips that the rules treat alike.
SELECT 'logbook' AS sector, fleet, 'discards' AS kind, year, all_of(vessels) AS vessels,
    (is_in_area, is_in_period, is_within_limits)::VARCHAR AS part,
    if(is_in_area AND is_in_period AND is_within_limits, 'released', NULL) AS basis
FROM rule_logbook_strata
LEFT JOIN setting_discard_gears USING (gear)
GROUP BY ALL
