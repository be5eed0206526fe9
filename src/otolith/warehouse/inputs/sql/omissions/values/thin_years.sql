{{ model(
    grain="a source's fish in one year's composition",
    key=["source", "place", "year"],
    needs=["setting_compositions"],
) }}
-- The ages or lengths of the years that fail a cut-off. The same fish may count in another way.
SELECT source, format('{} {}s', fleet, measure) AS place, year, round(sum(classes.fish))::BIGINT AS records,
    'thin_year' AS fate
FROM rule_reweighted_classes AS classes
JOIN (SELECT DISTINCT sample, source FROM rule_sample_batches) USING (sample)
JOIN rule_sample_sizes USING (fleet, measure, year)
WHERE NOT is_kept AND (fleet, year) IN (SELECT (fleet, year) FROM rule_sample_sizes WHERE is_kept)
GROUP BY ALL
