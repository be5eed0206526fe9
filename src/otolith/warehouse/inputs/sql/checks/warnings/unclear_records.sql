{{ model(
    grain="a column of a source in a year",
    key=["subject", "year"],
    needs=["setting_records"],
) }}
-- The stock's own records with a code that is not known, or a blank that a rule needs.
WITH unclear AS (
    SELECT source, file, file_row, year, column_name, value, records, outcome, remedy
    FROM rule_unknown_states
    UNION ALL
    SELECT source, file, file_row, year, column_name, value, records, outcome, remedy
    FROM rule_unnamed_species
    {% if has_rows("setting_sample_uses") %}
    UNION ALL
    SELECT source, file, file_row, year, column_name, value, records, outcome, remedy
    FROM rule_unclear_samples
    {% endif %}
    {% if has_rows("setting_logbook_pounds") %}
    UNION ALL
    SELECT source, file, file_row, year, column_name, value, records, outcome, remedy
    FROM rule_unclear_catch_types
    {% endif %}
    {% if has_rows("setting_genrec") %}
    UNION ALL
    SELECT source, file, file_row, year, column_name, value, records, outcome, remedy
    FROM rule_unclear_genrec
    {% endif %}
    {% if has_rows("setting_species_names") %}
    UNION ALL
    SELECT source, file, file_row, year, column_name, value, records, outcome, remedy
    FROM rule_unclear_species
    {% endif %}
),

kinds AS (
    SELECT source, year, column_name, value, outcome, remedy, sum(records)::BIGINT AS records,
        min({file: file, row: file_row}) AS origin
    FROM unclear
    GROUP BY ALL
)

SELECT 'unclear_records' AS check_name, source || ' ' || column_name AS subject, year,
    sum(records) AS score,
    string_agg(format(
        'In {}, the stock''s records whose {} is {} {}: {}, from row {} of {}. {}', year, column_name,
        if(value = '', 'blank', format('''{}''', value)), outcome, records, origin.row, origin.file,
        remedy
    ), ' ' ORDER BY records DESC, value) AS message
FROM kinds, setting_stock
WHERE year BETWEEN first_year AND last_year
    OR 'life_history' IN (SELECT use FROM setting_sample_uses)
GROUP BY source, column_name, year

UNION ALL

SELECT 'unclear_records', source || ' mode_fx', NULL, 1, format(
    'NEW_MODE in {} does not have MRIP''s codes, and is read with the Southeast centre''s: 1 shore, '
        || '2 headboat, 3 charter, 4 private. List the file under `genrec`, which also tells its '
        || 'surveys apart.', min(file)
)
FROM setting_files_with_new_mode
GROUP BY source
