{{ model(
    grain="the records of a file with one name of a species in a year",
    key=["source", "file", "year", "value"],
) }}
-- Records of a species whose name is the stock's but for punctuation, word order or one letter.
WITH named AS (
    SELECT 'logbook' AS source, 'logbook' AS provider, species, file, file_row,
        coalesce(year, year(landed)) AS year
    FROM raw.logbook
    UNION ALL SELECT 'mrip_query', 'mrip', species, file, file_row, year FROM raw.mrip_query
    UNION ALL SELECT 'genrec', 'genrec', sp_code, file, file_row, year FROM raw.genrec
),

others AS (
    SELECT source, provider, species, file, year, min(file_row) AS file_row, count(*) AS records
    FROM named
    ANTI JOIN setting_species AS own ON (own.provider, species_code) = (named.provider, species)
    GROUP BY ALL
)

SELECT DISTINCT source, file, file_row, year, 'species' AS column_name, species AS value, records,
    'are left out as another species' AS outcome,
    'If they are the stock, add this name to records.species.' || provider || '.' AS remedy
FROM others
JOIN setting_species_names AS own USING (provider)
WHERE sorted_words(species) = sorted_words(own.name)
    -- Short names of different fish can be one letter apart.
    OR (len(own.name) >= 8 AND damerau_levenshtein(species, own.name) = 1)
