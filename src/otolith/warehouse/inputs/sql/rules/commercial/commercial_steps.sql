{{ model(
    grain="a fleet's landings in a year after one step",
    key=["fleet", "year", "step"],
) }}
-- Dealers' landings after each rule, for the reconciliation.
WITH records AS (
    SELECT source, year, gear, is_chosen, pounds, whole_lb, if(role = 'stock', pounds, 0) AS own_lb,
        if(is_chosen AND area_share > 0, area_share, 0) AS share
    FROM rule_dealer_records
    WHERE role IN ('stock', 'misidentified')
),

steps AS (
    SELECT year, gear, unnest([
        {step: 1, rule: 'Total in als', total: if(source = 'als', own_lb, 0)},
        {step: 2, rule: 'Total in foss', total: own_lb},
        {step: 3, rule: 'Choice of source', total: if(is_chosen, own_lb, 0)},
        {step: 4, rule: 'Stock area', total: own_lb * share},
        {step: 5, rule: 'Misidentified species', total: pounds * share},
        {step: 6, rule: 'Whole and gutted weight', total: whole_lb * share}
    ], recursive := true)
    FROM records
    UNION ALL
    SELECT year, gear, 7, 'Withheld amounts', whole_lb FROM rule_dealer_amounts WHERE role = 'stock'
    UNION ALL
    SELECT year, gear, 8, 'Unknown gear', whole_lb FROM rule_landings_with_gear WHERE role = 'stock'
    UNION ALL
    SELECT year, gear, 9, 'Unclassified species', whole_lb FROM rule_commercial_landings
)

-- Unknown gear is no fleet's until it has been spread.
SELECT if(gear = 'unknown' AND step < 8, NULL, fleet) AS fleet, 'landings' AS kind,
    'commercial' AS sector, year, step, rule, 'lb_whole' AS unit, sum(total) AS total
FROM steps
LEFT JOIN setting_gears USING (gear)
GROUP BY ALL
