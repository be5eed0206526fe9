{{ model(
    grain="a year",
    key=["year"],
) }}
-- The years in which a withheld amount is interpolated from one state's, which may be one dealer's.
SELECT DISTINCT 'commercial' AS sector, year
FROM rule_dealer_records AS records, setting_commercial AS setting
WHERE source = 'als' AND is_chosen AND records.withheld > 0 AND setting.withheld = 'interpolate'
