{{ model(
    grain="one year's composition",
    key=["subject", "year"],
    needs=["setting_compositions"],
) }}
-- Years whose composition speaks for little of the landings.
SELECT 'unsampled_landings' AS check_name, format('{} {} {}s', fleet, kind, measure) AS subject, year,
    1 - sampled_share AS score,
    format(
        '{:.0f}% of the landings in {} are in strata without a sampled fish, and are taken to be like '
            || 'the rest. Join strata with `strata` or records.samples.regions, or leave the year out.',
        100 * score, year
    ) AS message
FROM rule_sample_sizes
WHERE is_kept
