{{ model(
    grain="a year's yield",
    key=["year"],
) }}
-- What becomes of each of the production model's yields.
SELECT 'yields' AS source, 'yields' AS place, year, 1 AS records, value > 0 AS has_value,
    production_from AS fitted_from,
    CASE
        WHEN production_from IS NULL THEN 'unread'
        WHEN year < production_from THEN 'earlier_year'
        WHEN year > last_year THEN 'later_year'
        WHEN value IS NULL THEN 'blank'
        ELSE 'used'
    END AS fate
FROM raw.yields, setting_stock, setting_models
