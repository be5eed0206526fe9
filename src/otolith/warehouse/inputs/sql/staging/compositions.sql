{{ model(
    grain="a bin of one year's composition, as one file gives it",
    key=["stock", "file", "file_row", "fleet", "kind", "measure", "year", "bin"],
) }}
-- Age and length compositions, as proportions or counts.
SELECT stock, file, file_row, fleet, kind, 'age' AS measure,
    year, bin::DOUBLE AS bin, proportion, sample_size, fish
FROM raw.age_compositions
UNION ALL
SELECT stock, file, file_row, fleet, kind, 'length', year, bin, proportion, sample_size, fish
FROM raw.length_compositions
