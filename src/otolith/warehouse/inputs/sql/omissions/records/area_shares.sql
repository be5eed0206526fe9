{{ model(
    grain="the records of a year that have one fate",
    key=["year", "fate"],
) }}
-- The logbook's records of the stock, where they only give its area's share of dealers' landings.
SELECT 'logbook' AS source, year, count(*) AS records,
    CASE
        WHEN NOT is_landed THEN 'not_landed'
        WHEN area IS NULL OR coalesce(whole_lb, gutted_lb) IS NULL THEN 'no_area_or_weight'
        WHEN EXISTS (
            FROM setting_area_rules
            WHERE is_from_logbook AND among(state, states) AND year BETWEEN first_year AND last_year
        ) THEN 'used'
        ELSE 'no_area_rule'
    END AS fate
FROM staging.logbook_catch
WHERE species_code IN (SELECT species_code FROM setting_species WHERE provider = 'logbook')
GROUP BY ALL
