{{ model(
    grain="the records of a file that the rules treat alike, known by the first",
    key=["source", "file", "file_row"],
) }}
-- The sampled fish of the stock's species, counted by what the rules make of them.
SELECT source, file, year, state, coast, gear, is_chosen, is_in_lengths, is_in_area, is_disabled,
    doubt, min(file_row) AS file_row, count(*) AS records, sum(fish) AS fish,
    bool_or(NOT is_type_blank) AS has_length_types
FROM rule_species_samples
GROUP BY ALL
