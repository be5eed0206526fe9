-- Fish that their file has twice: under one identifier, or as a trip whose every row is repeated.
-- if setting_sample_sources
WITH alike AS (
    SELECT source, year, project, trip, specimen, min(file) AS file, min(file_row) AS first_row,
        max(file_row) AS last_row, count(*) AS copies
    FROM rule_samples
    WHERE NOT is_length_imputed
    GROUP BY source, year, project, trip, specimen, length_mm, weight_kg, age, sex
),

judged AS (
    -- Fish without identifiers can be alike by chance, and an identifier can be that of a basket.
    SELECT *, copies > 1 AND (
        (min(copies) OVER one_trip > 1 AND count(*) OVER one_trip >= 3)
        OR (specimen IS NOT NULL AND count(*) OVER one_trip = count(DISTINCT specimen) OVER one_trip)
    ) AS is_copied
    FROM alike
    WINDOW one_trip AS (PARTITION BY source, year, project, trip)
)

SELECT 'repeated_records' AS check_name, source AS subject, year,
    sum(if(is_copied, copies - 1, 0)) / sum(copies) AS score,
    format('{:.0f}% of the fish of {} are copies. ', 100 * score, year) || first(
        format('Row {} of {} repeats row {}.', last_row, file, first_row) ORDER BY file, first_row
    ) FILTER (is_copied) || ' Check that they were not appended twice.' AS message
FROM judged
GROUP BY source, year
