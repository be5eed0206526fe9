{{ model(
    grain="a source's year",
    key=["subject", "year"],
    needs=["setting_commercial"],
) }}
-- Dealers' rows that are copies of another in their file, in every column.
WITH alike AS (
    SELECT source, year, min(file) AS file, min(file_row) AS first_row, max(file_row) AS last_row,
        count(*) AS copies, pounds
    FROM staging.dealer_landings
    SEMI JOIN setting_species AS species
        ON species.provider = source AND species.species_code = dealer_landings.species_code
    WHERE pounds > 0
    GROUP BY source, year, month, state, coast, county, dealer, vessel, water_body, gear_code,
        species_code, pounds, is_gutted, dollars
)

SELECT 'repeated_records' AS check_name, source AS subject, year,
    1 - sum(pounds) / sum(pounds * copies) AS score,
    format('{:.0f}% of the pounds of {} are in copied rows. ', 100 * score, year) || first(
        format('Row {} of {} repeats row {}.', last_row, file, first_row)
        ORDER BY pounds DESC, first_row
    ) FILTER (copies > 1) || ' Check that they were not appended twice.' AS message
FROM alike
GROUP BY source, year
