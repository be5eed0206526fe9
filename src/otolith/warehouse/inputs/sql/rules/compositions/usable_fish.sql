-- Each fish once for each composition that it bears on. Ages that go by length are a subsample of
-- the lengths, so the fish that were only measured are raised along with them.
-- as a view
SELECT sample, by_trip, fish.* EXCLUDE (cell) REPLACE (CASE WHEN is_of_ages THEN age END AS age)
FROM rule_binned_fish AS fish
JOIN rule_sample_batches USING (cell)
WHERE coalesce(survey_weight, 1) > 0 AND CASE
    WHEN NOT is_of_ages THEN is_random AND length_bin IS NOT NULL
    WHEN age IS NULL THEN is_random AND by_length AND length_bin IS NOT NULL
    -- A fish that was not picked at random tells only the age at its length.
    ELSE is_random OR (by_length AND length_bin IS NOT NULL)
END
