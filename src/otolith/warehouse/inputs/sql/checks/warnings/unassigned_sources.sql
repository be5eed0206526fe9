{{ model(
    grain="a source",
    key=["subject"],
    needs=["setting_unread_sources"],
) }}
-- Sources of catch or of sampled fish that the stock file lists, and that nothing reads.
SELECT 'unassigned' AS check_name, source AS subject, NULL::BIGINT AS year, 1 AS score,
    format('No fleet, survey or step takes any of these records. {}', remedy) AS message
FROM setting_unread_sources
