{{ model(
    grain="a year of MRIP's landings or releases",
    key=["subject", "year"],
    needs=["setting_recreational"],
) }}
-- Catch from strata with one sampling unit, which add nothing to its variance.
WITH years AS (
    SELECT year, unnest(['landings', 'releases']) AS kind,
        unnest([
            weighted_avg((sampling_units = 1)::INT, landed_fish * share),
            weighted_avg((sampling_units = 1)::INT, released_fish * share)
        ]) AS score
    FROM rule_recreational_records
    WHERE source = 'mrip_catch' AND share > 0
    GROUP BY year
)

SELECT 'lone_sampling_units' AS check_name, 'mrip_catch ' || kind AS subject, year, score,
    format(
        '{:.0f}% of the fish of {} come from strata with one sampling unit, so the CV is too small. '
            || 'Set the series'' `cv`, or use MRIP''s published estimates.',
        100 * score, year
    ) AS message
FROM years
WHERE isfinite(score)
