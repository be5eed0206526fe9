{{ model(
    grain="a record of sampled fish in one sample",
    key=["sample", "record_key"],
    is_view=true,
) }}
-- Each fish once for each composition that it bears on. Ages that go by length are a subsample of
-- the lengths, so the fish that were only measured are raised along with them.
SELECT sample, record_key, by_trip, trip_key, vessel_key, length_bin,
    CASE WHEN is_of_ages THEN age END AS age,
    fish, is_random, survey_weight, whole_kg, trip_fish, trip_whole_lb
FROM rule_binned_fish
JOIN rule_sample_batches USING (batch)
WHERE coalesce(survey_weight, 1) > 0 AND CASE
    WHEN NOT is_of_ages THEN is_random AND length_bin IS NOT NULL
    WHEN age IS NULL THEN is_random AND by_length AND length_bin IS NOT NULL
    -- A fish that was not picked at random tells only the age at its length.
    ELSE is_random OR (by_length AND length_bin IS NOT NULL)
END
