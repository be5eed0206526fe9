{{ model(
    grain="the records that have one fate",
    key=["fate"],
) }}
-- The ageing error, which only age compositions go through.
SELECT 'ageing_error' AS source, count(*) AS records,
    CASE
        WHEN NOT EXISTS (FROM rule_composition_years WHERE measure = 'age') THEN 'unread'
        WHEN true_age NOT BETWEEN youngest_age AND oldest_age THEN 'other_age'
        ELSE 'used'
    END AS fate
FROM rule_ageing_error, setting_models
GROUP BY ALL
