-- The compositions that each cell of sampled fish counts in. A `sample` is one source's fish in
-- one stratum of one year's composition.
WITH cells AS (
    SELECT source, sector, project, gear, mode, year, state, wave, min(file) AS file,
        first(file_row ORDER BY file, file_row) AS file_row
    FROM rule_sample_totals
    GROUP BY ALL
)

SELECT hash(source, cells.sector, project, gear, mode, year, state, wave) AS cell,
    fleet, measure, year, source, file, file_row,
    sample_stratum(strata, coalesce(region, state), mode, wave) AS stratum,
    dense_rank() OVER (ORDER BY fleet, measure, year, stratum, source) AS sample,
    measure = 'age' AS is_of_ages, by_trip, by_length
FROM cells
JOIN setting_sampled_catches AS catches
    ON catches.sector = cells.sector AND catches.part = coalesce(gear, mode, '')
JOIN setting_compositions USING (fleet)
LEFT JOIN setting_regions USING (state)
WHERE year BETWEEN first_year AND last_year AND among(project, projects)
