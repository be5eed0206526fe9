{{ model(
    grain="a year of a series",
    key=["subject", "year"],
) }}
-- Years that a fleet's landings or releases lack once they have begun, which the model takes for
-- no fishing. A zero counts where the years on both sides of it have much more than nothing.
WITH amounts AS (
    SELECT fleet, kind, year, sum(value) AS value
    FROM rule_removals, setting_stock
    WHERE value IS NOT NULL AND year BETWEEN first_year AND last_year
    GROUP BY ALL
),

due AS (
    SELECT fleet, kind, unnest(generate_series(min(year), last_year)) AS year,
        max(year) AS final_year, median(value) AS usual
    FROM amounts, setting_stock
    WHERE value > 0
    GROUP BY fleet, kind, last_year
),

years AS (
    SELECT fleet, kind, year, value, final_year, usual,
        arg_max(value, year) FILTER (value > 0) OVER earlier AS before,
        arg_min(value, year) FILTER (value > 0) OVER later AS after
    FROM due
    LEFT JOIN amounts USING (fleet, kind, year)
    WINDOW earlier AS (PARTITION BY fleet, kind ORDER BY year),
        later AS (PARTITION BY fleet, kind ORDER BY year DESC)
)

SELECT 'missing_year' AS check_name, fleet || ' ' || kind AS subject, year,
    (value IS NULL OR (value = 0 AND least(before, after) > usual / 4))::INT AS score,
    CASE
        WHEN year > final_year THEN format('There are no {} after {}', kind, final_year)
        WHEN value IS NULL THEN format('There is no amount for {}', year)
        ELSE format('The amount in {} is 0, between {} and {}', year, brief(before), brief(after))
    END || format(
        ', which the model takes for no fishing. Add the amount, or list the year under '
            || '`interpolate` or `f_without_data` in fleets.{}.{}.',
        fleet, kind
    ) AS message
FROM years
ANTI JOIN setting_filled_years USING (fleet, kind, year)
