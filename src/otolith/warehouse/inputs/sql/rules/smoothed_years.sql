{{ model(
    grain="a series' amount in a year that is smoothed",
    key=["fleet", "kind", "gear", "year"],
) }}
-- Years that take the mean of the known years around them. Unless the stock file says so, no
-- smoothed year counts towards a mean.
WITH neighbours AS (
    SELECT fleet, kind, own.gear, own.year, is_geometric, near.value
    FROM rule_yearly_removals AS own
    JOIN setting_smoothed_years USING (fleet, kind, year)
    JOIN rule_yearly_removals AS near USING (fleet, kind)
    WHERE near.gear IS NOT DISTINCT FROM own.gear AND abs(near.year - own.year) <= either_side
        AND near.value IS NOT NULL
        AND (with_own_year OR (fleet, kind, near.year) NOT IN (
            SELECT (fleet, kind, year) FROM setting_smoothed_years
        ))
),

means AS (
    SELECT fleet, kind, gear, year, CASE
        WHEN NOT is_geometric THEN avg(value ORDER BY value)
        WHEN min(value) = 0 THEN 0
        ELSE exp(avg(ln(nullif(value, 0)) ORDER BY value))
    END AS value
    FROM neighbours
    GROUP BY fleet, kind, gear, year, is_geometric
)

SELECT fleet, kind, own.gear, year, source, unit, cv, resampling_cv, file, file_row, gap_remedy,
    is_interpolated, means.value
FROM rule_yearly_removals AS own
JOIN means USING (fleet, kind, year)
WHERE means.gear IS NOT DISTINCT FROM own.gear
