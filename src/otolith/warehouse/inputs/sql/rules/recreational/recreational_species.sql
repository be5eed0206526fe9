{{ model(
    grain="a provider's code of a species",
    key=["provider", "species_code"],
) }}
-- By provider, the codes of the stock's species and of those mistaken for it.
SELECT provider, species_code, true AS is_own FROM setting_species
UNION
SELECT provider, species_code, false
FROM (
    SELECT unnest(['mrip', 'genrec']) AS provider, species_code
    FROM setting_misidentified WHERE sector = 'recreational'
)
ANTI JOIN setting_species USING (provider, species_code)
