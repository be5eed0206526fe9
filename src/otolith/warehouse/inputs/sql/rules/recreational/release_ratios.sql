{{ model(
    grain="a year",
    key=["year"],
) }}
-- Headboat releases per fish landed, by proxy: MRIP's ratio in the year or its mean over the
-- year's period, scaled to the years in which headboats recorded theirs.
WITH yearly AS (
    SELECT year, source = 'headboat' AS is_headboat,
        coalesce(class_of(year, periods), year) AS period,
        year BETWEEN scale_first_year AND scale_last_year AS sets_scale,
        sum_if_known(released_fish) / nullif(sum_if_known(landed_fish), 0) AS ratio
    FROM rule_sampled_waves, setting_release_proxy
    WHERE is_headboat OR list_contains(modes, mode)
    GROUP BY ALL
),

scale AS (
    SELECT avg(ratio) FILTER (is_headboat) / nullif(avg(ratio) FILTER (NOT is_headboat), 0) AS scale
    FROM yearly
    WHERE sets_scale
),

periods AS (
    SELECT period, avg(ratio) AS ratio FROM yearly WHERE NOT is_headboat GROUP BY ALL
)

SELECT year, periods.ratio * if(sets_scale IS NULL, 1, scale) AS ratio
FROM yearly
JOIN setting_release_proxy ON year BETWEEN first_year AND last_year
LEFT JOIN periods USING (period)
CROSS JOIN scale
WHERE is_headboat
