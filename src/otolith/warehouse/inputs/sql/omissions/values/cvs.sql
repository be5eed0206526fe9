{{ model(
    grain="the records of a source, place and year that have one fate",
    key=["source", "place", "year", "fate"],
) }}
-- CVs of the summary tables that the stock file replaces, in the model or in its likelihood alone.
SELECT source, place, year, if(is_cv_replaced, 'replaced_cv', 'unfitted_cv') AS fate,
    sum(records) AS records
FROM rule_summary_fates
WHERE fate = 'used' AND (is_cv_replaced OR (cv IS NOT NULL AND place IN (
    SELECT fleet || ' ' || kind FROM setting_weights WHERE has_fitted_cv
)))
GROUP BY ALL
