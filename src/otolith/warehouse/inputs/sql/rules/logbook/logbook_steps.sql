{{ model(
    grain="a fleet's discards in a year after one step",
    key=["fleet", "year", "step"],
) }}
-- The logbooks' discards after each rule, for the reconciliation.
WITH steps AS (
    SELECT year, gear, unnest([
        {step: 1, rule: 'Total in logbook', total: reported_fish},
        {step: 2, rule: 'Stock area', total: if(is_in_area, reported_fish, 0)},
        {step: 3, rule: 'Period', total: if(is_in_area AND is_in_period, reported_fish, 0)},
        {
            step: 4, rule: 'Trip limits',
            total: if(is_in_area AND is_in_period AND is_within_limits, reported_fish, 0)
        }
    ], recursive := true)
    FROM rule_logbook_strata
    UNION ALL
    SELECT year, gear, 5, 'Raising to all trips', released_fish FROM rule_logbook_discards
)

SELECT fleet, 'discards' AS kind, 'logbook' AS sector, year, step, rule, 'fish' AS unit,
    sum(total) AS total
FROM steps
LEFT JOIN setting_discard_gears USING (gear)
GROUP BY ALL
