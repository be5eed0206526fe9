-- One source's records for standardised indices. `selected` is its query in sql/estimation.
SELECT source, year, records, place,
    CASE
        WHEN NOT bool_or(coalesce(is_for_step, false)) THEN 'unnamed_trips'
        WHEN NOT bool_or(is_for_step AND is_of_gear) THEN 'index_gears'
        WHEN NOT bool_or(is_for_step AND is_of_gear AND is_in_years) THEN 'index_years'
        WHEN lacks_effort THEN 'no_effort'
        ELSE 'used'
    END AS fate
FROM (
    SELECT cells.*, index_name IS NULL OR index_name = name AS is_for_step,
        among(gear, gears) AS is_of_gear, year BETWEEN first_year AND last_year AS is_in_years,
        'index ' || index_name AS place
    FROM (
        SELECT source, index_name, lower(gear) AS gear, year, effort IS NULL AS lacks_effort,
            count(*) AS records
        FROM selected
        GROUP BY ALL
    ) AS cells
    JOIN setting_index_steps USING (source)
)
GROUP BY source, index_name, gear, year, lacks_effort, records, place
