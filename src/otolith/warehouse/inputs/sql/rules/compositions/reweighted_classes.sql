{{ model(
    grain="a class of a sample's fish",
    key=["sample", "length_bin", "age", "is_random"],
) }}
-- The classes of fish that count. The aged fish of a length bin divide that bin's share among them.
WITH matched AS (
    SELECT fleet, measure, year, stratum, sample, origin, length_bin, age, is_random, fish,
        weight, lengths.share,
        if(measure = 'age', least(greatest(age, youngest_age), oldest_age), length_bin) AS bin,
        by_length AND count(lengths.share) OVER (PARTITION BY fleet, measure, year) > 0
            AS is_by_length
    FROM rule_weighted_classes AS classes
    JOIN setting_compositions USING (fleet, measure)
    LEFT JOIN rule_length_shares AS lengths USING (fleet, year, length_bin)
    CROSS JOIN setting_binning
    WHERE measure = 'length' OR age IS NOT NULL
)

SELECT fleet, measure, year, stratum, sample, origin, length_bin, age, is_random, fish, bin,
    if(is_by_length, share * weight / sum(weight) OVER length_class, weight) AS weight
FROM matched
WHERE if(is_by_length, share IS NOT NULL, is_random)
WINDOW length_class AS (PARTITION BY fleet, measure, year, length_bin)
