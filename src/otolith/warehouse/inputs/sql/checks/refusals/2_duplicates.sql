{{ model(
    grain="something that is given twice",
    key=["file", "file_row", "value"],
) }}
-- Records that say the same thing twice, in one file or in two.
WITH records AS (
    SELECT file, file_row, source AS part,
        concat_ws(', ', if(source = 'summary', fleet, named), kind, gear, year) AS key
    FROM rule_removal_records WHERE fleet IS NOT NULL
    UNION ALL
    SELECT file, file_row, 'index', concat_ws(', ', fleet, year) FROM rule_indices
    UNION ALL
    SELECT file, file_row, measure, concat_ws(', ', fleet, kind, year, bin)
    FROM rule_composition_bins
    UNION ALL
    SELECT file, file_row, 'biology', concat_ws(', ', quantity, year, age) FROM rule_biology
    UNION ALL
    SELECT file, file_row, 'ageing', concat_ws(', ', true_age, read_age) FROM rule_ageing_error
),

repeated AS (
    SELECT part, key, min({file: file, row: file_row}) AS earlier, max({file: file, row: file_row}) AS later
    FROM records
    GROUP BY part, key
    HAVING count(*) > 1
)

SELECT later.file AS file, later.row AS file_row, key AS value,
    format('Row {} of {} has the same. ', earlier.row, earlier.file) || if(
        part IN ('summary', 'commercial', 'recreational', 'logbook'),
        'If one is a copy or an earlier version of the other, remove it. If they are parts of one '
            || 'total, give their sum in one row.',
        'If one is a copy or an earlier version of the other, remove it. If not, correct it.'
    ) AS remedy
FROM repeated
