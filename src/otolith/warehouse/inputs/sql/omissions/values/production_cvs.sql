{{ model(
    grain="an index's CV in a year",
    key=["source", "place", "year"],
    needs=["setting_production"],
) }}
-- CVs of the indices that only the production model fits.
SELECT source, fleet || ' index' AS place, year, 1 AS records, 'production_cv' AS fate
FROM rule_index_values, setting_stock, setting_models
WHERE is_of_production AND NOT (is_modelled OR is_merged) AND value IS NOT NULL AND cv IS NOT NULL
    AND year BETWEEN production_from AND last_year
