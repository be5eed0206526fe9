{{ model(
    grain="an index's value in a year",
    key=["source", "fleet", "year"],
) }}
-- The rows of the files of indices, with the models and steps that take each index.
WITH given AS (
    SELECT 'indices' AS source, fleet, year, value, cv, resampling_cv
    FROM rule_indices SEMI JOIN raw.indices USING (file, file_row)
    {% if has_rows("setting_production_tables") %}
    UNION ALL
    SELECT 'other_indices', coalesce(stock_name(fleet, names), fleet), year, value, cv, NULL
    FROM raw.other_indices, setting_estimation
    {% endif %}
),

-- The production model and merging take a name from the first table that has it.
sorted AS (
    SELECT source, fleet, year, value, cv, resampling_cv,
        has_fleets, production_from, production_indices,
        source = 'other_indices' AS is_other, fleet IN merged_indices AS is_named_by_merging,
        bool_or(is_other) OVER same_name AS has_other, bool_or(NOT is_other) OVER same_name AS has_own,
        bool_or(is_other AND NOT is_named_by_merging) OVER () AS has_unmerged_others
    FROM given, setting_models
    WINDOW same_name AS (PARTITION BY fleet)
)

SELECT source, fleet, year, value, cv, resampling_cv, has_fleets AND NOT is_other AS is_modelled,
    is_named_by_merging AND NOT (is_other AND has_own) AS is_merged,
    production_from IS NOT NULL AND (is_other OR NOT has_other) AND if(
        len(production_indices) > 0,
        fleet IN production_indices,
        NOT is_named_by_merging AND is_other = has_unmerged_others
    ) AS is_of_production
FROM sorted
