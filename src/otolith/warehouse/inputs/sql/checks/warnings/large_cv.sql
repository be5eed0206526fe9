{{ model(
    grain="a year of a series",
    key=["subject", "year"],
) }}
-- CVs that look like percentages. A survey's CV can pass 1 in a poor year, but not in most years.
WITH used AS (
    SELECT place, year, greatest(cv, resampling_cv) AS largest,
        median(largest) OVER (PARTITION BY source, place) AS usual
    FROM rule_summary_fates
    WHERE fate = 'used'
)

SELECT 'large_cv' AS check_name, place AS subject, year, max(largest) AS score,
    format(
        'A CV of {0:g} is an error of {1:g}%, so the value has almost no weight in the fit. If {0:g}% is '
            || 'meant, write {2:g}.',
        score, 100 * score, score / 100
    ) AS message
FROM used
WHERE usual >= 1 OR largest >= 2
GROUP BY place, year
