{{ model(
    grain="the stock",
    key=[],
    needs=["setting_commercial", "setting_unclassified"],
) }}
-- Unclassified landings of which no year gives the stock's share.
SELECT DISTINCT 'records.commercial.unclassified' AS setting,
    'Nothing is classified in the reference years. Check them, and the codes.' AS remedy
FROM rule_unclassified_landings
WHERE lacks_share
