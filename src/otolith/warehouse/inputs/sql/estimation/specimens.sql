{{ model(
    grain="a fish. `copy` counts those of a record that stands for several",
    key=["file", "file_row", "copy"],
) }}
-- The fish of data.specimens and any that were sampled, with fleets as the stock file spells them.
WITH fish AS (
    SELECT {{ columns_of("specimens") }}, 0 AS copy
    FROM raw.specimens
    {% if has_rows("setting_sampled_specimens") %}
    UNION ALL BY NAME
    SELECT file, file_row, copy, year, month, age, sex, fleet, total_length_mm, fork_length_mm,
        standard_length_mm, whole_weight_kg, gutted_weight_kg, mature
    FROM rule_sampled_specimens
    {% endif %}
),

spellings AS (
    SELECT fleet, stock_name(fleet, names) AS spelt
    FROM (SELECT DISTINCT fleet FROM fish), setting_estimation
)

SELECT {{ columns_of("specimens", fleet="coalesce(spelt, fleet)") }}, copy
FROM fish
LEFT JOIN spellings USING (fleet)
ORDER BY file, file_row
