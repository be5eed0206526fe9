{{ model(
    grain="a state in a year",
    key=["year", "state"],
) }}
-- The share of a state's logbook landings of the species that came from the stock's areas.
SELECT year, state,
    sum(if(
        area IN (SELECT area FROM setting_logbook_areas), trips * coalesce(whole_lb, gutted_lb), 0
    )) / nullif(sum(trips * coalesce(whole_lb, gutted_lb)), 0) AS share
FROM staging.logbook_catch
WHERE species_code IN (SELECT species_code FROM setting_species WHERE provider = 'logbook')
    AND area IS NOT NULL AND is_landed
    AND EXISTS (FROM setting_area_rules WHERE is_from_logbook)
GROUP BY ALL
