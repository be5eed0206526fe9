-- Dealers' records, and the recreational rows that FOSS exports with them.
FROM rule_dealer_fates
UNION ALL BY NAME
SELECT 'foss' AS source, year, 'not_commercial' AS fate, true AS is_own, count(*) AS records
FROM raw.foss
WHERE collection <> 'commercial'
    AND tsn IN (SELECT species_code FROM setting_species WHERE provider = 'foss')
GROUP BY ALL
