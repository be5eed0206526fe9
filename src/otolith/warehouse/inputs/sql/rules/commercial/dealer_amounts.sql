{{ model(
    grain="the landings of one role of species by a gear group in a state and year",
    key=["role", "year", "state", "gear"],
) }}
-- Landings in the stock's area by state and recorded gear, with withheld amounts dealt with.
WITH summed AS (
    SELECT if(role = 'misidentified', 'stock', role) AS role, year, state, gear,
        sum(whole_lb * area_share) AS known_lb, sum(withheld) > 0 AS is_withheld,
        first({file: file, row: file_row} ORDER BY withheld = 0, file, file_row) AS origin
    FROM rule_dealer_records
    WHERE is_chosen AND area_share > 0
    GROUP BY ALL
),

neighbours AS (
    SELECT role, year, state, gear, known_lb, is_withheld, origin,
        if(is_withheld, NULL, known_lb) AS complete_lb,
        max(year) FILTER (NOT is_withheld) OVER earlier AS year_before,
        min(year) FILTER (NOT is_withheld) OVER later AS year_after,
        arg_max(complete_lb, year) OVER earlier AS lb_before,
        arg_min(complete_lb, year) OVER later AS lb_after
    FROM summed
    WINDOW earlier AS (PARTITION BY role, state, gear ORDER BY year),
        later AS (PARTITION BY role, state, gear ORDER BY year DESC)
),

filled AS (
    SELECT role, year, state, gear, known_lb, origin, CASE
        WHEN NOT is_withheld OR withheld = 'leave_out' THEN known_lb
        WHEN withheld = 'interpolate' THEN coalesce(
            on_line(year, year_before, lb_before, year_after, lb_after), lb_before, lb_after
        )
    END AS filled_lb
    FROM neighbours, setting_commercial
)

SELECT role, year, state, gear, greatest(known_lb, filled_lb) AS whole_lb,
    filled_lb IS NULL AS is_unknown, origin.file AS file, origin.row AS file_row
FROM filled
