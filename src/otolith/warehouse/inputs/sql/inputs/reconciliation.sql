-- Every step of a series gets all its years, so that a year which a rule empties shows as such.
WITH steps AS (
    SELECT *, false AS is_of_sector FROM rule_series_steps
    UNION ALL BY NAME SELECT *, true AS is_of_sector FROM rule_commercial_steps -- if setting_commercial
    UNION ALL BY NAME SELECT *, true AS is_of_sector FROM rule_logbook_steps -- if setting_logbook
    UNION ALL BY NAME SELECT *, true AS is_of_sector FROM rule_recreational_steps -- if setting_recreational
),

keyed AS (
    SELECT * REPLACE (coalesce(fleet, '') AS fleet) FROM steps
),

series_rules AS (
    SELECT DISTINCT fleet, kind, sector, step, rule, unit FROM keyed
    UNION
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
    SELECT *, CASE WHEN lag(unit, 1, unit) OVER steps = unit THEN total - lag(total, 1, 0) OVER steps
        END AS change
    FROM totals
    WINDOW steps AS (PARTITION BY fleet, kind, sector, year ORDER BY step)
),

-- Sums taken in another order differ in their last bits.
effective AS (
    SELECT * REPLACE (if(abs(change) <= 1e-9 * total, 0, change) AS change) FROM changes
    QUALIFY bool_or(coalesce(abs(change) > 1e-9 * total, true))
        OVER (PARTITION BY fleet, kind, sector, step)
)

SELECT nullif(fleet, '') AS fleet, kind, sector, year,
    dense_rank() OVER (PARTITION BY fleet, kind, sector ORDER BY step) AS step,
    rule, unit, change, total
FROM effective
