{{ model(
    grain="a series' total in a year after one step",
    key=["fleet", "kind", "sector", "year", "step"],
) }}
-- What each rule changes of each series. Every step gets all the series' years, so that a year
-- which a rule empties shows as such.
WITH steps AS (
    SELECT fleet, kind, sector, year, step, rule, unit, total, false AS is_of_sector
    FROM rule_series_steps
    {% if has_rows("setting_commercial") %}
    UNION ALL
    SELECT fleet, kind, sector, year, step, rule, unit, total, true FROM rule_commercial_steps
    {% endif %}
    {% if has_rows("setting_logbook") %}
    UNION ALL
    SELECT fleet, kind, sector, year, step, rule, unit, total, true FROM rule_logbook_steps
    {% endif %}
    {% if has_rows("setting_recreational") %}
    UNION ALL
    SELECT fleet, kind, sector, year, step, rule, unit, total, true FROM rule_recreational_steps
    {% endif %}
),

keyed AS (
    SELECT coalesce(fleet, '') AS fleet, kind, sector, year, step, rule, unit, total, is_of_sector
    FROM steps
),

series_rules AS (
    SELECT DISTINCT fleet, kind, sector, step, rule, unit FROM keyed
    UNION
    SELECT fleet, kind, sector, step, rule, unit
    FROM (SELECT DISTINCT fleet, kind, sector FROM keyed WHERE is_of_sector)
    JOIN (SELECT DISTINCT kind, sector, step, rule, unit FROM keyed WHERE is_of_sector)
        USING (kind, sector)
),

totals AS (
    SELECT fleet, kind, sector, year, step, rule, unit, coalesce(total, 0) AS total
    FROM (SELECT DISTINCT fleet, kind, sector, year FROM keyed)
    JOIN series_rules USING (fleet, kind, sector)
    LEFT JOIN keyed USING (fleet, kind, sector, year, step, rule, unit)
),

changes AS (
    SELECT fleet, kind, sector, year, step, rule, unit, total,
        CASE WHEN lag(unit, 1, unit) OVER steps = unit THEN total - lag(total, 1, 0) OVER steps
        END AS change
    FROM totals
    WINDOW steps AS (PARTITION BY fleet, kind, sector, year ORDER BY step)
),

-- Sums taken in another order differ in their last bits.
effective AS (
    SELECT fleet, kind, sector, year, step, rule, unit, total,
        if(abs(change) <= 1e-9 * total, 0, change) AS change
    FROM changes
    QUALIFY bool_or(coalesce(abs(change) > 1e-9 * total, true))
        OVER (PARTITION BY fleet, kind, sector, step)
)

SELECT nullif(fleet, '') AS fleet, kind, sector, year,
    dense_rank() OVER (PARTITION BY fleet, kind, sector ORDER BY step) AS step,
    rule, unit, change, total
FROM effective
