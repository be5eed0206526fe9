{{ model(
    grain="a source's year",
    key=["subject", "year"],
    needs=["setting_sample_sources"],
) }}
-- Fish that their file has twice: under one identifier, or as a trip whose every row is repeated.
WITH fish AS MATERIALIZED (
    SELECT source, year, file, file_row, hash(source, year, project, trip) AS trip,
        hash(specimen) AS specimen_key, specimen IS NOT NULL AS is_identified,
        hash(source, year, project, trip, specimen, length_mm, weight_kg, age, sex) AS likeness
    FROM rule_placed_samples
    WHERE NOT is_length_imputed
),

-- Few trips have two fish alike, and only those need a closer look.
suspects AS (
    SELECT any_value(trip) AS trip FROM fish GROUP BY likeness HAVING count(*) > 1
),

alike AS (
    SELECT source, year, trip, specimen_key, is_identified, min(file) AS file,
        min(file_row) AS first_row, max(file_row) AS last_row, count(*) AS copies
    FROM fish
    SEMI JOIN suspects USING (trip)
    GROUP BY source, year, trip, specimen_key, is_identified, likeness
),

copied AS (
    SELECT source, year, file, first_row, last_row, copies
    FROM alike
    WINDOW one_trip AS (PARTITION BY trip)
    -- Fish without identifiers can be alike by chance, and an identifier can be that of a basket.
    QUALIFY copies > 1 AND (
        (min(copies) OVER one_trip > 1 AND count(*) OVER one_trip >= 3)
        OR count(*) OVER one_trip = count(DISTINCT specimen_key) FILTER (is_identified) OVER one_trip
    )
)

SELECT 'repeated_records' AS check_name, source AS subject, year,
    coalesce(sum(copies - 1), 0) / all_fish AS score,
    format('{:.0f}% of the fish of {} are copies. ', 100 * score, year) || first(
        format('Row {} of {} repeats row {}.', last_row, file, first_row) ORDER BY file, first_row
    ) || ' Check that they were not appended twice.' AS message
FROM (SELECT source, year, count(*) AS all_fish FROM fish GROUP BY ALL)
LEFT JOIN copied USING (source, year)
GROUP BY source, year, all_fish
