{{ model(
    grain="the records of a source, place and year that have one fate",
    key=["source", "place", "year", "fate", "is_own"],
) }}
-- Recreational interviews and estimates.
SELECT source, place, year, fate, is_own, sum(records) AS records
FROM rule_recreational_fates
GROUP BY ALL
