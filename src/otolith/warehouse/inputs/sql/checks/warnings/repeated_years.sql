{{ model(
    grain="a year",
    key=["year"],
    needs=["setting_commercial"],
) }}
-- A dealer's record of a whole year that is about the sum of the same dealer's months.
WITH dealers AS (
    SELECT year, state, dealer, sum(pounds) FILTER (month = 13 OR month IS NULL) AS yearly_lb,
        sum(pounds) FILTER (month <= 12) AS monthly_lb, sum(pounds) AS all_lb,
        min({file: file, row: file_row}) FILTER (month = 13 OR month IS NULL) AS origin
    FROM raw.als
    WHERE species IN (SELECT species_code FROM setting_species WHERE provider = 'als')
        AND year IN (
            SELECT year FROM rule_monthly_amounts WHERE source = 'als'
            GROUP BY year HAVING count(month) BETWEEN 1 AND count(*) - 1
        )
    GROUP BY ALL
),

judged AS (
    SELECT year, yearly_lb, all_lb, origin,
        yearly_lb / nullif(monthly_lb, 0) BETWEEN 0.9 AND 1.1 AS is_twice
    FROM dealers
)

SELECT 'repeated_records' AS check_name, 'als whole years' AS subject, year,
    sum(yearly_lb) FILTER (is_twice) / sum(all_lb) AS score,
    format(
        '{:.0f}% of the pounds of {} are in records of the whole year, such as row {} of {}, that '
            || 'equal the sum of the same dealer''s months. Both count: keep the year or its months.',
        100 * score, year, (min(origin) FILTER (is_twice)).row, (min(origin) FILTER (is_twice)).file
    ) AS message
FROM judged
GROUP BY year
HAVING bool_or(is_twice)
