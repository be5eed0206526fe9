-- Unclassified landings of which no year gives the stock's share.
-- if setting_commercial
-- if setting_unclassified
SELECT DISTINCT 'records.commercial.unclassified' AS setting,
    'Nothing is classified in the reference years. Check them, and the codes.' AS remedy
FROM rule_unclassified_landings
WHERE lacks_share
