{{ model(
    grain="the records of a place and year that have one fate",
    key=["place", "year", "fate"],
) }}
-- Quantities at age. Each year's values hold until the next's, and the first also before it.
WITH periods AS (
    SELECT quantity, coalesce(year, 0) AS since, lag(since) OVER years AS previous,
        lead(since) OVER years AS following
    FROM (SELECT DISTINCT quantity, year FROM rule_biology)
    WINDOW years AS (PARTITION BY quantity ORDER BY coalesce(year, 0))
)

SELECT 'biology' AS source, 'quantity ' || given.quantity AS place, year, count(*) AS records,
    CASE
        WHEN NOT has_fleets OR given.quantity NOT IN quantities THEN 'unnamed_quantity'
        WHEN age NOT BETWEEN youngest_age AND oldest_age THEN 'other_age'
        WHEN following <= first_year THEN 'earlier_year'
        WHEN since > last_year AND previous IS NOT NULL THEN 'later_year'
        ELSE 'used'
    END AS fate
FROM rule_biology AS given
JOIN periods ON periods.quantity = given.quantity AND since = coalesce(year, 0)
CROSS JOIN setting_stock
CROSS JOIN setting_models
GROUP BY ALL
