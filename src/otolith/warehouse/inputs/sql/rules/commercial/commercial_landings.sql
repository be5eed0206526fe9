{{ model(
    grain="the landings of a gear group in a state and year",
    key=["year", "state", "gear"],
) }}
-- The stock's commercial landings by state and gear group, after all rules.
WITH summed AS (
    SELECT year, state, gear, sum(whole_lb) AS whole_lb, bool_or(is_unknown) AS is_unknown,
        first(origin ORDER BY NOT is_unknown, origin) AS origin
    FROM (
        SELECT year, state, gear, whole_lb, is_unknown, origin
        FROM rule_landings_with_gear WHERE role = 'stock'
        {% if has_rows("setting_unclassified") %}
        UNION ALL
        SELECT year, state, gear, whole_lb, is_unknown, origin FROM rule_unclassified_landings
        {% endif %}
    )
    GROUP BY ALL
)

SELECT year, state, gear, whole_lb, is_unknown, origin.file AS file, origin.row AS file_row
FROM summed
