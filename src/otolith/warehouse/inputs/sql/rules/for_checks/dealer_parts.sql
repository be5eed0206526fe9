{{ model(
    grain="a state or gear of a source in a year",
    key=["check_name", "source", "part", "year"],
) }}
-- Dealers' landings of the stock by state and by gear. What is withheld is not missing.
SELECT if(grouping(state) = 0, 'missing_state', 'missing_gear') AS check_name, source,
    coalesce(state, gear) AS part, year, sum(whole_lb * area_share) AS amount, true AS is_census,
    sum(withheld) > 0 AS is_explained
FROM rule_dealer_records
WHERE role <> 'classified' AND is_chosen AND area_share > 0
GROUP BY source, year, GROUPING SETS (state, gear)
HAVING part <> 'unknown'
