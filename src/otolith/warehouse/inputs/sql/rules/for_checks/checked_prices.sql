{{ model(
    grain="a source's state in a year",
    key=["subject", "year"],
) }}
-- What dealers paid for a pound of the stock, in the states and years with enough to tell.
SELECT 'price' AS what, source || ' ' || state AS subject, year, sum(dollars) / sum(whole_lb) AS value
FROM rule_dealer_records
WHERE role = 'stock' AND is_chosen AND area_share > 0 AND dollars > 0 AND whole_lb > 0
    AND state IS NOT NULL
GROUP BY ALL
HAVING sum(dollars) >= 1000
