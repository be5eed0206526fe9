{{ model(
    grain="an amount or index value of a summary table, or one year's composition",
    key=["source", "place", "named", "gear", "year"],
) }}
-- What becomes of the rows of the summary tables that go by year. `cv` is null unless it is used.
WITH indices AS (
    SELECT source, fleet || ' index' AS place, year, 1 AS records, value IS NOT NULL AS has_value,
        is_modelled AND weight > 0 AS is_fitted,
        CASE WHEN is_fitted OR is_merged THEN cv END AS cv, resampling_cv,
        least(if(is_modelled, first_year, NULL), if(is_of_production, production_from, NULL))
            AS fitted_from,
        CASE
            WHEN NOT (is_modelled OR is_merged OR is_of_production) THEN 'unnamed_index'
            WHEN value IS NULL THEN 'blank'
            WHEN is_merged OR (is_fitted AND year BETWEEN first_year AND last_year)
                OR (is_of_production AND year BETWEEN production_from AND last_year) THEN 'used'
            WHEN year > last_year THEN 'later_year'
            WHEN year < fitted_from THEN 'earlier_year'
            WHEN weight = 0 THEN 'unweighted'
        END AS fate
    FROM rule_index_values
    LEFT JOIN (SELECT fleet, weight FROM setting_weights WHERE kind = 'index') USING (fleet)
    CROSS JOIN setting_stock
    CROSS JOIN setting_models
),

compositions AS (
    SELECT measure || '_compositions' AS source, format('{} {} {}s', fleet, kind, measure) AS place,
        year, bins AS records, sample_size > 0 AS has_value, first_year AS fitted_from,
        measure = 'age' AND fleet IN catch_curve_fleets AS is_used_otherwise,
        CASE
            WHEN NOT has_fleets THEN 'unread'
            WHEN year < first_year THEN 'earlier_year'
            WHEN year > last_year THEN 'later_year'
            WHEN weight = 0 THEN 'unweighted'
            WHEN sample_size = 0 THEN 'no_sample'
            WHEN sample_size < min_sample_size THEN 'small_sample'
            ELSE 'used'
        END AS fate
    FROM rule_composition_years
    SEMI JOIN staging.compositions USING (file, file_row, measure)
    LEFT JOIN setting_weights USING (fleet, kind, measure)
    CROSS JOIN setting_stock
    CROSS JOIN setting_models
)

SELECT source, place, year, fate, records, has_value, fitted_from, cv, resampling_cv,
    is_cv_replaced, named, gear
FROM rule_removal_fates
UNION ALL BY NAME
SELECT source, place, year, fate, records, has_value, fitted_from, cv, resampling_cv FROM indices
UNION ALL BY NAME
SELECT source, place, year, fate, records, has_value, fitted_from, is_used_otherwise FROM compositions
{% if has_rows("setting_production_tables") %}
UNION ALL BY NAME
SELECT source, place, year, fate, records, has_value, fitted_from FROM rule_yield_fates
{% endif %}
