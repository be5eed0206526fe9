{{ model(
    grain="a source's year",
    key=["subject", "year"],
    needs=["setting_records"],
) }}
-- Catch in rows that are copies of others, in the sources whose rows may share a key.
WITH alike AS (
    SELECT 'survey' AS source, year, file, min(file_row) AS first_row, max(file_row) AS last_row,
        count(*) AS copies, fish
    FROM staging.survey_catch
    WHERE species_code IN (SELECT species_code FROM setting_species WHERE provider = 'survey')
    GROUP BY year, file, project, collection, species_code, fish, weight_kg
    {% if has_rows("setting_recreational") %}
    UNION ALL
    SELECT source, year, file, first_row, last_row, copies, fish FROM rule_alike_recreation
    {% endif %}
)

SELECT 'repeated_records' AS check_name, source AS subject, year,
    sum((copies - 1) * fish) / sum(copies * fish) AS score,
    format('{:.0f}% of the catch of {} is in copied rows. ', 100 * score, year) || first(
        format('Row {} of {} repeats row {}.', last_row, file, first_row)
        ORDER BY copies = 1, file, first_row
    ) || ' They all count. Check that they were not appended twice.' AS message
FROM alike
WHERE fish > 0
GROUP BY source, year
