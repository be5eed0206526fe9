-- The stock's commercial landings by state and gear group, after all rules.
WITH summed AS (
    SELECT year, state, gear, sum(whole_lb) AS whole_lb, bool_or(is_unknown) AS is_unknown,
        first(origin ORDER BY NOT is_unknown, origin) AS origin
    FROM (
        FROM rule_landings_with_gear WHERE role = 'stock'
        UNION ALL BY NAME FROM rule_unclassified_landings -- if setting_unclassified
    )
    GROUP BY ALL
)

SELECT * EXCLUDE (origin), origin.file AS file, origin.row AS file_row
FROM summed
