{{ model(
    grain="a series' amount in a year that is back-cast",
    key=["fleet", "kind", "gear", "year"],
) }}
-- Years before a series' data, on a line fitted to other fleets' landings. A ramp is such a line
-- against time, from zero in the year before it to the mean level at the first year with data.
WITH versions AS (
    SELECT fleet, kind, gear, year, source, unit, value, 1 AS version FROM rule_yearly_removals
    {% if has_rows("setting_smoothed_years") %}
    UNION ALL
    SELECT fleet, kind, gear, year, source, unit, value, 2 FROM rule_smoothed_years
    {% endif %}
),

known AS (
    SELECT fleet, kind, gear, year, source, unit, value
    FROM versions
    QUALIFY version = max(version) OVER (PARTITION BY fleet, kind, gear, year)
),

predictor AS (
    SELECT casts.fleet, casts.kind, year, sum_if_known(value) AS x
    FROM setting_back_casts AS casts
    JOIN known ON known.kind = 'landings' AND list_contains(predictors, known.fleet)
    GROUP BY ALL
),

points AS (
    SELECT fleet, kind, coalesce(gear, '') AS part, year, source, unit, method, x, value AS y
    FROM known
    JOIN setting_back_casts USING (fleet, kind)
    LEFT JOIN predictor USING (fleet, kind, year)
    WHERE year BETWEEN from_first_year AND from_last_year AND y IS NOT NULL
        AND (x IS NOT NULL OR method = 'ramp')
),

median_slopes AS (
    SELECT fleet, kind, part, median((other.y - one.y) / (other.x - one.x)) AS median_slope
    FROM points AS one
    JOIN points AS other USING (fleet, kind, part)
    WHERE one.x < other.x
    GROUP BY ALL
),

lines AS (
    SELECT fleet, kind, part, source, unit,
        CASE method
            WHEN 'ramp' THEN avg(y)
            WHEN 'ratio' THEN sum(y) / nullif(sum(x), 0)
            WHEN 'regression' THEN covar_pop(y, x) / nullif(var_pop(x), 0)
            WHEN 'robust' THEN any_value(median_slope)
        END AS slope,
        CASE method
            WHEN 'regression' THEN avg(y) - slope * avg(x)
            WHEN 'robust' THEN median(y - median_slope * x)
            ELSE 0
        END AS intercept
    FROM points
    LEFT JOIN median_slopes USING (fleet, kind, part)
    GROUP BY fleet, kind, part, source, unit, method
),

years AS (
    SELECT fleet, kind, method, first_year, from_first_year, cv,
        unnest(range(first_year, last_year + 1)) AS year
    FROM setting_back_casts
),

predicted AS (
    SELECT fleet, kind, part, year, source, unit, cv, intercept + slope * if(
        method = 'ramp', on_line(year, first_year - 1, 0, from_first_year, 1), x
    ) AS prediction
    FROM years
    LEFT JOIN lines USING (fleet, kind)
    LEFT JOIN predictor USING (fleet, kind, year)
)

SELECT fleet, kind, nullif(part, '') AS gear, year, source, unit, false AS is_interpolated,
    if(prediction < 0, 0, prediction) AS value, cv AS own_cv
FROM predicted
