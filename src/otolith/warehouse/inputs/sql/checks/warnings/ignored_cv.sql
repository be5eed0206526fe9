{{ model(
    grain="an index",
    key=["subject"],
    needs=["setting_production"],
) }}
-- CVs that would weigh the production model's index values unequally, if it read them. Those of
-- different indices are compared unless the stock file gives their weights.
WITH indices AS (
    SELECT fleet, min(cv) AS least_cv, max(cv) AS most_cv, has_weights
    FROM rule_index_values, setting_stock, setting_models, setting_production
    WHERE is_of_production AND value IS NOT NULL AND year BETWEEN production_from AND last_year
    GROUP BY ALL
),

compared AS (
    SELECT fleet, most_cv, if(has_weights, least_cv, min(least_cv) OVER ()) AS best_cv FROM indices
)

SELECT 'ignored_cv' AS check_name, fleet || ' index' AS subject, NULL::BIGINT AS year,
    most_cv / best_cv AS score,
    format(
        'The production model reads no CV, so it fits a value with a CV of {:g} as closely as one '
            || 'with {:g}. Only whole indices can be weighted, by `weight` under '
            || 'production.indices.',
        most_cv, best_cv
    ) AS message
FROM compared
