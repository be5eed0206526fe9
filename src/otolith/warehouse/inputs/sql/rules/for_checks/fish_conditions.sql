{{ model(
    grain="a record of sampled fish",
    key=["source", "file", "file_row"],
) }}
-- Each weighed and measured fish's weight over what its length implies. Without the stock's
-- length_weight, that is the cube of its length, scaled to the median fish.
SELECT source, year, file, file_row, length_mm, weight_kg,
    coalesce(whole_kg, weight_kg) / coalesce(
        due_kg, length_mm ** 3 * (
            {% if has_rows("setting_no_length_weight") %}
            SELECT median(weight_kg / length_mm ** 3) FROM rule_placed_samples
            UNION ALL
            {% endif %}
            SELECT NULL::DOUBLE WHERE false
        )
    ) AS condition
FROM rule_placed_samples
WHERE weight_kg > 0 AND length_mm > 0 AND NOT is_length_imputed AND NOT is_weight_imputed
    AND (model_length_mm IS NOT NULL OR (SELECT power IS NULL FROM setting_fish))
