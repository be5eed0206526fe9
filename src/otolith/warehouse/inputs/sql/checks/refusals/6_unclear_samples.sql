{{ model(
    grain="a value in a column of a file",
    key=["file", "column", "value"],
    needs=["setting_sample_uses"],
) }}
-- Doubts that would take out all of a file's fish from Florida, or all of a source's fish.
WITH counted AS (
    SELECT source, file, state, doubt, is_in_area, records,
        split_part(doubt, ' ', 1) AS column_name
    FROM rule_sample_tallies
    WHERE is_chosen AND (is_in_area OR doubt IS NOT NULL OR state = 'FL')
),

florida AS (
    SELECT file FROM counted WHERE state = 'FL'
    GROUP BY file HAVING bool_and(column_name IS NOT DISTINCT FROM 'county')
),

emptied AS (
    SELECT source FROM counted
    WHERE is_in_area OR doubt IS NOT NULL
    GROUP BY source
    HAVING bool_and(coalesce(doubt <> 'length_type ' AND column_name IN (
        'state', 'mode', 'mode_fx', 'is_disabled', 'random', 'sub_sample_random', 'bias_type',
        'length_type'
    ), false))
)

SELECT file, min(file_row) AS file_row, column_name AS "column", value, any_value(remedy) AS remedy
FROM rule_unclear_samples
WHERE if(
    column_name = 'county',
    file IN (SELECT file FROM florida),
    source IN (SELECT source FROM emptied)
)
GROUP BY file, column_name, value
