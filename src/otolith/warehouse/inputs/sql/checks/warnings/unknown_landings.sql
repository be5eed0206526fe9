{{ model(
    grain="a year of a series, or of all fleets",
    key=["subject", "year"],
) }}
-- Landings and releases that are blank or sampled before a series' first amount, or that have no
-- row at all. A later blank is an error, and an early end is missing_year.
WITH known AS (
    SELECT fleet, kind, gear, year FROM rule_removals WHERE value IS NOT NULL
),

unknown AS (
    SELECT DISTINCT fleet, kind, year, 'are blank or withheld, which the model takes for no fishing. '
        || 'Give the amount (0 if there was none)' AS problem
    FROM rule_removal_records AS given
    WHERE value IS NULL AND fleet IS NOT NULL AND NOT EXISTS (
        FROM known WHERE known.fleet = given.fleet AND known.kind = given.kind
            AND known.year = given.year AND known.gear IS NOT DISTINCT FROM given.gear
    )
    UNION ALL
    SELECT DISTINCT fleet, kind, year, 'have no row, though fish were sampled from them, and the '
        || 'model takes that for no fishing. Add them'
    FROM rule_composition_years AS sampled
    JOIN (SELECT fleet, kind, min(year) AS since FROM rule_removal_records GROUP BY ALL) USING (fleet, kind)
    ANTI JOIN known USING (fleet, kind, year)
    WHERE year < since AND sample_size > 0
    UNION ALL
    SELECT fleet, kind, unnest(generate_series(first_year, last_year)),
        'are in no file, which the model takes for no fishing. Add them'
    FROM setting_series, setting_stock
    WHERE (fleet, kind) NOT IN (
        SELECT (fleet, kind) FROM rule_removal_records
        WHERE fleet IS NOT NULL AND (is_summary OR year BETWEEN first_year AND last_year)
        UNION ALL SELECT (fleet, kind) FROM setting_filled_years
    )
),

unfished AS (
    SELECT unnest(range(first_year, min(year))) AS year
    FROM (
        SELECT year FROM rule_removal_records WHERE fleet IS NOT NULL
        UNION ALL SELECT year FROM known
        UNION ALL SELECT year FROM setting_filled_years
    ), setting_stock
    WHERE len(fleets) > 0
    GROUP BY first_year, last_year
    HAVING min(year) <= last_year
)

SELECT 'unknown_landings' AS check_name, fleet || ' ' || kind AS subject, year, 1 AS score,
    format(
        'The {1} of these years {2}, or fill them with `back_cast` or `f_without_data` in '
            || 'fleets.{0}.{1}.',
        fleet, kind, problem
    ) AS message
FROM unknown
ANTI JOIN setting_filled_years USING (fleet, kind, year)
JOIN setting_stock ON year BETWEEN first_year AND last_year

UNION ALL

SELECT 'unknown_landings', 'all fleets', year, 1,
    'No fleet has a row for these years, which the model takes for no fishing. Begin `years` later, '
        || 'give the amounts (0 if there were none), or fill them with `back_cast`.'
FROM unfished
