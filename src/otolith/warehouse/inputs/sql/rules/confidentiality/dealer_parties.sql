{{ model(
    grain="the records of a fleet's year that the rules treat alike",
    key=["fleet", "year", "part", "basis"],
) }}
-- The dealers and vessels behind each group of dealers' records that the rules treat alike.
WITH records AS (
    SELECT year, gear, role, is_chosen, area_share, pounds, whole_lb, dealers, vessels,
        gear = 'unknown' AND unknown_gear <> 'keep' AS is_spread,
        is_chosen AND area_share > 0 AS is_used,
        NOT is_spread AND role <> 'unclassified' AS is_fleets_own
    FROM rule_dealer_records, setting_commercial
    WHERE role IN ('stock', 'misidentified', 'unclassified')
),

placed AS (
    SELECT year, fleet, is_used, is_fleets_own, dealers, vessels,
        (is_spread, role, is_chosen, area_share > 0, area_share < 1, pounds = whole_lb)::VARCHAR AS part
    FROM records
    JOIN setting_gears AS takers ON takers.gear = records.gear OR is_spread
    UNION ALL BY NAME
    SELECT year, dealers, vessels, (gear, is_used)::VARCHAR AS part
    FROM records
    ANTI JOIN setting_gears USING (gear)
),

-- Shared records may go mostly to other fleets, so they count only for one that has none of its own.
judged AS (
    SELECT fleet, year, part, dealers, vessels, CASE
        WHEN is_used AND is_fleets_own = bool_or(
            is_used AND is_fleets_own AND len(dealers || vessels) > 0
        ) OVER (PARTITION BY fleet, year) THEN 'landed'
    END AS basis
    FROM placed
)

SELECT 'commercial' AS sector, fleet, 'landings' AS kind, year, part, basis,
    all_of(dealers) AS dealers, all_of(vessels) AS vessels
FROM judged
GROUP BY ALL
