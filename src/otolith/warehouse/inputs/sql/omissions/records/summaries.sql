{{ model(
    grain="the records of a source, place and year that have one fate",
    key=["source", "place", "year", "fate", "is_used_otherwise"],
) }}
-- The summary tables that go by year.
SELECT source, place, year, fate, is_used_otherwise, sum(records) AS records
FROM rule_summary_fates
GROUP BY ALL
