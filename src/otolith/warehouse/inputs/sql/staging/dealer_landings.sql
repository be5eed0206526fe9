{{ model(
    grain="a record of ALS or FOSS",
    key=["stock", "source", "file", "file_row"],
) }}
-- Commercial landings as dealers reported them to ALS, or as FOSS sums them. Null pounds are withheld.
SELECT stock, file, file_row, 'als' AS source, year, nullif(month, 13) AS month,
    coalesce(states.state, als.state) AS state, states.coast, county, dealer, vessel, water_body,
    gear AS gear_code, species AS species_code, pounds,
    CASE coalesce(condition, 'whole') WHEN 'gutted' THEN true WHEN 'whole' THEN false END
        AS is_gutted,
    dollars
FROM raw.als
LEFT JOIN staging.states ON states.code = als.state

UNION ALL BY NAME

SELECT stock, file, file_row, 'foss' AS source, year, coalesce(states.state, foss.state) AS state,
    CASE
        WHEN foss.state IS NOT NULL THEN states.coast
        WHEN region LIKE '%GULF%' THEN 'gulf'
        WHEN region LIKE '%ATLANTIC%' OR region = 'NEW ENGLAND' THEN 'atlantic'
    END AS coast,
    tsn AS species_code, pounds, false AS is_gutted, dollars
FROM raw.foss
LEFT JOIN staging.states ON states.code = foss.state
WHERE collection = 'commercial'
