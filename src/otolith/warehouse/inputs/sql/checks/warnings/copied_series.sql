{{ model(
    grain="a year of a series, and what it repeats",
    key=["subject", "year", "original"],
) }}
-- A column that was pasted twice, or a total that was read as one more fleet or gear.
WITH amounts AS (
    SELECT concat_ws(' ', named, kind, gear) AS subject, concat_ws(' ', source, kind, unit) AS sort,
        year, value
    FROM rule_removal_records
    WHERE value > 0
    UNION ALL
    SELECT fleet || ' index', 'index', year, value FROM rule_indices WHERE value > 0
),

matches AS (
    SELECT own.subject, year, 'those of ' || other.subject AS original
    FROM amounts AS own
    JOIN amounts AS other USING (year, value)
    WHERE own.subject > other.subject
    UNION ALL
    SELECT subject, year, 'the sum of the others'
    FROM amounts
    WINDOW alike AS (PARTITION BY sort, year)
    -- Printed parts miss their total by their rounding.
    QUALIFY count(*) OVER alike > 2 AND abs(sum(value) OVER alike / value - 2) < 0.002
),

runs AS (
    SELECT subject, year, original,
        year - row_number() OVER (PARTITION BY subject, original ORDER BY year) AS run
    FROM matches
)

SELECT 'copied_values' AS check_name, subject, year,
    (count(*) OVER (PARTITION BY subject, original, run) >= 3)::INT AS score,
    format('Its amounts are {}, year after year. Check that nothing counts twice.', original)
        AS message,
    original
FROM runs
