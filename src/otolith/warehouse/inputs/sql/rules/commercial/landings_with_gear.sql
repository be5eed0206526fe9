{{ model(
    grain="the landings of one role of species by a gear group in a state and year",
    key=["role", "year", "state", "gear"],
) }}
-- Landings of unknown gear, spread like the first of these that exists: the stock file's shares,
-- the state's known gears that year if so asked, and the year's. Otherwise they stay unknown.
WITH unknown AS (
    SELECT role, year, state FROM rule_dealer_amounts WHERE gear = 'unknown'
),

patterns AS (
    SELECT role, year, state, shares.gear, weight, (1, place) AS preference
    FROM unknown
    JOIN setting_gear_shares AS shares
        ON among(state, states) AND year BETWEEN first_year AND last_year
    UNION ALL
    SELECT role, year, unknown.state, known.gear, known.whole_lb,
        (2, if(unknown_gear = 'by_state' AND known.state = unknown.state, 0, 1))
    FROM unknown
    JOIN rule_dealer_amounts AS known USING (role, year)
    JOIN setting_commercial ON unknown_gear <> 'keep'
    WHERE known.gear <> 'unknown' AND known.whole_lb > 0
),

preferred AS (
    SELECT role, year, state, gear, weight
    FROM patterns
    QUALIFY preference = min(preference) OVER (PARTITION BY role, year, state)
),

shares AS (
    SELECT role, year, state, 'unknown' AS gear, gear AS new_gear,
        weight / sum(weight) OVER (PARTITION BY role, year, state) AS share
    FROM preferred
)

SELECT role, year, state, coalesce(new_gear, gear) AS gear,
    sum(whole_lb * coalesce(share, 1)) AS whole_lb, bool_or(is_unknown) AS is_unknown,
    first({file: file, row: file_row} ORDER BY NOT is_unknown, file, file_row) AS origin
FROM rule_dealer_amounts
LEFT JOIN shares USING (role, year, state, gear)
GROUP BY ALL
