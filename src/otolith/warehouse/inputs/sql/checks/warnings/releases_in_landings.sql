{{ model(
    grain="a year of a fleet's landings",
    key=["subject", "year"],
) }}
-- Landings that hold the releases exceed them in every year, and rise with them one for one.
-- Each run of years in which they exceed them is scored by regressing one's changes on the other's.
WITH paired AS (
    SELECT fleet, counts_fish, year,
        sum(value * size) FILTER (kind = 'landings') AS landed,
        sum(value * size) FILTER (kind = 'discards') AS released
    FROM rule_removals
    JOIN setting_units USING (unit)
    -- Releases by proxy are made from the landings.
    WHERE NOT EXISTS (
        FROM setting_release_proxy, setting_modes AS modes
        WHERE modes.fleet = rule_removals.fleet AND modes.kind = 'discards' AND mode = 'headboat'
            AND year BETWEEN first_year AND last_year
    )
    GROUP BY ALL
    HAVING landed > 0 AND released > 0
),

runs AS (
    SELECT fleet, year, landed, released,
        count(*) FILTER (landed <= released) OVER (PARTITION BY fleet ORDER BY year) AS run
    FROM paired
    QUALIFY landed > released
),

changes AS (
    SELECT fleet, run, year, (landed + lag(landed) OVER years) / 2 AS level,
        (landed - lag(landed) OVER years) / level AS of_landed,
        (released - lag(released) OVER years) / level AS of_released,
        ln(landed / lag(landed) OVER years) AS log_landed,
        ln(released / lag(released) OVER years) AS log_released,
        ln((landed - released) / lag(landed - released) OVER years) AS log_kept,
        avg(ln(landed / (landed - released))) OVER (years ROWS 1 PRECEDING) AS log_jacobian,
        min(year) OVER years AS first_year, max(year) OVER (PARTITION BY fleet, run) AS last_year
    FROM runs
    WINDOW years AS (PARTITION BY fleet, run ORDER BY year)
),

fits AS (
    SELECT fleet, first_year, last_year, count(*) AS n,
        regr_slope(of_landed, of_released) AS slope, regr_r2(of_landed, of_released) AS r2,
        -- Effort moves both series, so the slope alone would often mislead. This compares two
        -- likelihoods of the landings: as they are, and as a steadier series plus the releases.
        var_pop(log_landed) * (1 - regr_r2(log_landed, log_released)) * exp(2 * avg(log_jacobian))
            > var_pop(log_kept) * (1 - regr_r2(log_kept, log_released)) AS is_likelier
    FROM changes
    -- Releases that a provider made from landings by a ratio tell nothing.
    WHERE abs(log_landed - log_released) > 0.02
    GROUP BY fleet, first_year, last_year
)

SELECT 'releases_in_landings' AS check_name, fleet || ' landings' AS subject,
    unnest(generate_series(first_year, last_year)) AS year,
    if(is_likelier AND abs(slope - 1) < 0.5, sqrt((n - 2) * r2 / greatest(1 - r2, 1e-9)), 0) AS score,
    format(
        'In {}-{} the landings always exceed the releases, and change by {:.2f} for each fish that '
            || 'the releases change by. Check that they are A + B1, not the total catch A + B1 + B2.',
        first_year, last_year, slope
    ) AS message
FROM fits
WHERE n >= 8
