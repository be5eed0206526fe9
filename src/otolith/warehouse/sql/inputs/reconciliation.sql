SELECT fleet, kind, 'summary' AS sector, year, 1 AS step, 'Source total' AS rule, unit,
    value AS change, value AS total
FROM rule_removals
