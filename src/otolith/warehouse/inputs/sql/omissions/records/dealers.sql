{{ model(
    grain="the records of a source, place and year that have one fate",
    key=["source", "place", "year", "fate", "is_own"],
) }}
-- Dealers' records, and the recreational rows that FOSS exports with them.
SELECT source, place, year, fate, is_own, sum(records) AS records
FROM rule_dealer_fates
GROUP BY ALL
UNION ALL BY NAME
SELECT 'foss' AS source, year, 'not_commercial' AS fate, true AS is_own, count(*) AS records
FROM raw.foss
WHERE collection <> 'commercial'
    AND tsn IN (SELECT species_code FROM setting_species WHERE provider = 'foss')
GROUP BY ALL
