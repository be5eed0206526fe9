{{ model(
    grain="the records of a place and year that have one fate",
    key=["place", "year", "fate"],
) }}
-- The logbook's records, as trips that discard.
SELECT source, place, year, fate, sum(records) AS records
FROM rule_logbook_fates
GROUP BY ALL
