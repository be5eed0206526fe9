{{ model(
    grain="a source in a year",
    key=["source", "year"],
) }}
-- The median length of each source's fish by year, as measured, before `lengths_mm` leaves any out.
SELECT source, year, median(length_mm) AS length_mm
FROM staging.samples
SEMI JOIN setting_species USING (provider, species_code)
WHERE length_mm IS NOT NULL
GROUP BY ALL
