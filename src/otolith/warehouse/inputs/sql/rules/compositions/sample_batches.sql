{{ model(
    grain="a batch of fish in one composition",
    key=["batch", "fleet", "measure"],
) }}
-- The compositions that sampled fish count in. A `batch` is one source's fish of a project, gear or
-- mode in a state's wave. A `sample` is one source's fish in one stratum of one year's composition.
WITH batches AS (
    SELECT source, sector, project, gear, mode, year, state, wave, min(file) AS file,
        first(file_row ORDER BY file, file_row) AS file_row
    FROM rule_sample_totals
    GROUP BY ALL
)

SELECT hash(source, batches.sector, project, gear, mode, year, state, wave) AS batch,
    fleet, measure, year, source, file, file_row,
    sample_stratum(strata, coalesce(region, state), mode, wave) AS stratum,
    dense_rank() OVER (ORDER BY fleet, measure, year, stratum, source) AS sample,
    measure = 'age' AS is_of_ages, by_trip, by_length
FROM batches
JOIN setting_sampled_catches AS catches
    ON catches.sector = batches.sector AND catches.part = coalesce(gear, mode, '')
JOIN setting_compositions USING (fleet)
LEFT JOIN setting_regions USING (state)
WHERE year BETWEEN first_year AND last_year AND among(project, projects)
