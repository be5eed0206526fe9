-- Each fish once for each composition that it can count in.
SELECT sample, by_trip, fish.* EXCLUDE (cell) REPLACE (CASE WHEN is_of_ages THEN age END AS age)
FROM rule_binned_fish AS fish
JOIN rule_sample_cells USING (cell)
WHERE if(is_of_ages, age, length_bin) IS NOT NULL AND coalesce(survey_weight, 1) > 0
    -- A fish that was not picked at random tells only the age at its length.
    AND (is_random OR (by_length AND length_bin IS NOT NULL))
