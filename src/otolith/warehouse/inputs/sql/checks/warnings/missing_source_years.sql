{{ model(
    grain="a year that a source or index lacks",
    key=["subject", "year"],
) }}
-- A year without a record, in a source or an index that has the three years on either side.
-- The recreational surveys must reach the last year too, since one fleet can add them together.
WITH held AS (
    SELECT concat_ws(' ', source, subject) AS subject, year FROM rule_record_counts
    WHERE source = 'indices' OR source IN (SELECT source FROM setting_providers)
),

gaps AS (
    SELECT subject, unnest(generate_series(year + 1, following - 1)) AS year
    FROM (
        SELECT subject, year, lead(year) OVER years AS following,
            lag(year, 2) OVER years AS two_before, lead(year, 3) OVER years AS three_after
        FROM held
        WINDOW years AS (PARTITION BY subject ORDER BY year)
    )
    WHERE coalesce(two_before = year - 2, true) AND coalesce(three_after = following + 2, true)
        AND (following = year + 2 OR subject NOT LIKE 'indices %')
    UNION
    SELECT if(subject = 'headboat', subject, 'mrip') AS program,
        unnest(generate_series(max(year) + 1, last_year))
    FROM held, setting_stock
    WHERE subject IN ('headboat', 'mrip_catch', 'mrip_estimates', 'mrip_query', 'genrec')
    GROUP BY program, last_year
)

SELECT 'missing_year' AS check_name, subject, year, 1 AS score,
    format('There is no record of {}, unlike the years near it. Look for a lost file or row.', year)
        AS message
FROM gaps, setting_stock
WHERE year BETWEEN first_year AND last_year
