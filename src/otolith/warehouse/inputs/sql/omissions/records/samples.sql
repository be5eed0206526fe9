{{ model(
    grain="the records of a source, place and year that have one fate",
    key=["source", "place", "year", "fate", "is_used_otherwise"],
) }}
-- Sampled fish.
SELECT source, place, year, fate, is_used_otherwise, sum(records) AS records
FROM rule_sample_fates
GROUP BY ALL
