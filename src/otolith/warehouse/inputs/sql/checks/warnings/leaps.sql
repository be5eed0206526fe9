{{ model(
    grain="a year of a series, in one check",
    key=["check_name", "subject", "year"],
) }}
-- A year that stands apart from the three on either side, or that begins a step away from them.
WITH ranges AS (
    SELECT what, subject, year, value,
        min(value) OVER around AS least_around, max(value) OVER around AS most_around,
        min(value) OVER earlier AS least_before, max(value) OVER earlier AS most_before,
        lead(value) OVER series AS following, count(*) OVER earlier > 1 AS can_step,
        median(value) OVER (PARTITION BY what, subject) AS usual
    FROM rule_checked_series
    WHERE value > 0
    WINDOW series AS (PARTITION BY what, subject ORDER BY year),
        around AS (series ROWS BETWEEN 3 PRECEDING AND 3 FOLLOWING EXCLUDE CURRENT ROW),
        earlier AS (series ROWS BETWEEN 3 PRECEDING AND 1 PRECEDING)
),

leaps AS (
    SELECT what, subject, year, value, most_around, usual,
        greatest(value / most_around, if(can_step, least(value, following) / most_before, 0)) AS rise,
        greatest(least_around / value, if(can_step, least_before / greatest(value, following), 0))
            AS fall,
        format(
            'The {} in {}, {}, is {} times {} than in the nearest years.',
            if(what = 'price', 'price a pound', 'amount'), year, brief(value),
            brief(greatest(rise, fall)), if(rise > fall, 'more', 'less')
        ) AS finding
    FROM ranges, setting_stock
    WHERE year BETWEEN first_year AND last_year
)

SELECT if(what = 'price', 'price_jump', 'unit_slip') AS check_name, subject, year,
    greatest(rise, fall) AS score,
    finding || if(
        what = 'price',
        ' Check that the weights are in pounds: kilograms raise it 2.2 times.',
        ' Check its unit: pounds for thousands of pounds, or fish for thousands?'
    ) AS message
FROM leaps

UNION ALL

SELECT 'spike', subject, year, value / most_around,
    format(
        'The amount in {}, {}, is {} times the most within three years of it. Find out what it '
            || 'rests on; `smooth` or `interpolate` can replace it.',
        year, brief(value), brief(value / most_around)
    )
FROM leaps
WHERE what = 'catch' AND value > usual
