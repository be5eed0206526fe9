{{ model(
    grain="the fish of a file that were sampled alike, known by their first record",
    key=["source", "file", "file_row"],
) }}
-- The stock's sampled fish, summed for the rules that need not see each of them.
SELECT source, sector, project, gear, mode, year, state, coast, wave, area, length_type, is_random,
    length_mm IS NOT NULL AND model_length_mm IS NULL AS lacks_conversion,
    whole_kg IS NOT NULL AND NOT is_weight_imputed AS is_weighed,
    coalesce(whole_kg, due_kg) IS NOT NULL AS has_weight,
    file, min(file_row) AS file_row, sum(fish) AS fish, count(*) AS records,
    count(*) FILTER (fish = 0) AS empty_records, min(gear_code) AS gear_code,
    sum(fish * coalesce(whole_kg, due_kg)) AS kg, sum(fish * whole_kg ** 2) AS kg_squares
FROM rule_samples
GROUP BY ALL
