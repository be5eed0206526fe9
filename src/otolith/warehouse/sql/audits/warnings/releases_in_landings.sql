-- Landings that hold the releases exceed them in every year, and rise with them one for one.
-- Each run of years in which they exceed them is scored by regressing one's changes on the other's.
WITH paired AS (
    SELECT fleet, counts_fish, year,
        sum(value * size) FILTER (kind = 'landings') AS landed,
        sum(value * size) FILTER (kind = 'discards') AS released
    FROM rule_removals
    JOIN setting_units USING (unit)
    GROUP BY ALL
    HAVING landed > 0 AND released > 0
),

runs AS (
    SELECT *, count(*) FILTER (landed <= released) OVER (PARTITION BY fleet ORDER BY year) AS run
    FROM paired
    QUALIFY landed > released
),

changes AS (
    SELECT fleet, run, year, (landed + lag(landed) OVER years) / 2 AS level,
        (landed - lag(landed) OVER years) / level AS of_landed,
        (released - lag(released) OVER years) / level AS of_released,
        -- Releases that were made from landings by a ratio tell nothing.
        abs(ln(released / landed) - lag(ln(released / landed)) OVER years) > 0.02 AS is_telling
    FROM runs
    WINDOW years AS (PARTITION BY fleet, run ORDER BY year)
),

fits AS (
    SELECT fleet, min(year) AS first_year, max(year) AS last_year,
        count(*) FILTER (is_telling) AS n,
        regr_slope(of_landed, of_released) FILTER (is_telling) AS slope,
        regr_r2(of_landed, of_released) FILTER (is_telling) AS r2
    FROM changes
    GROUP BY fleet, run
)

SELECT 'releases_in_landings' AS check_name, fleet || ' landings' AS subject,
    unnest(generate_series(first_year, last_year)) AS year,
    if(slope BETWEEN 2 / 3 AND 3 / 2, sqrt((n - 2) * r2 / greatest(1 - r2, 1e-9)), 0) AS score,
    format(
        'In {}-{} the landings always exceed the releases, and change by {:.2f} for each fish that '
            || 'the releases change by. Check that they are A + B1, not the total catch A + B1 + B2.',
        first_year, last_year, slope
    ) AS message
FROM fits
WHERE n >= 8
