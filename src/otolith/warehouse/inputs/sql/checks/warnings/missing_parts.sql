{{ model(
    grain="a year that lacks a state, gear, mode or wave of a source",
    key=["check_name", "subject", "year"],
) }}
-- A state, gear, mode or wave that is absent from a year, scored by its share in the nearest years.
WITH shares AS (
    SELECT check_name, source, part, year,
        amount / sum(amount) OVER (PARTITION BY check_name, source, year) AS share
    FROM rule_checked_parts
    WHERE amount > 0
),

grid AS (
    SELECT check_name, source, part, year, coalesce(share, 0) AS share,
        -- The years of one gap have the same number of years with the part before them.
        count(share) OVER (PARTITION BY check_name, source, part ORDER BY year) AS gap
    FROM (SELECT DISTINCT check_name, source, part FROM shares)
    JOIN (SELECT DISTINCT check_name, source, year FROM shares) USING (check_name, source)
    LEFT JOIN shares USING (check_name, source, part, year)
),

usual AS (
    SELECT check_name, source, part, absent.year,
        list_sort(list_concat(
            max_by(other.share, other.year, 3) FILTER (other.year < absent.year),
            min_by(other.share, other.year, 3) FILTER (other.year > absent.year)
        )) AS nearest,
        -- The least would let two gaps close together hide each other.
        nearest[if(len(nearest) > 3, 2, 1)] AS share
    FROM grid AS absent
    JOIN grid AS other USING (check_name, source, part)
    WHERE absent.share = 0 AND (other.share > 0 OR other.gap <> absent.gap)
        -- A gear or mode that is absent from the start had not come into use.
        AND (absent.gap > 0 OR check_name NOT IN ('missing_gear', 'missing_mode'))
    GROUP BY check_name, source, part, absent.year
)

SELECT check_name, source || ' ' || part AS subject, year, share AS score,
    format(
        '{} has nothing from {} in {}, though it gives {:.0f}% or more of the nearest years'' total. {}',
        source, part, year, 100 * share,
        if(
            check_name = 'missing_wave',
            'Add its file, or fill it with records.recreational.missing_waves.',
            'Look for a lost file or a changed code.'
        )
    ) AS message
FROM usual
ANTI JOIN (SELECT check_name, source, part, year FROM rule_checked_parts WHERE is_explained)
    USING (check_name, source, part, year)
JOIN setting_stock ON year BETWEEN first_year AND last_year
