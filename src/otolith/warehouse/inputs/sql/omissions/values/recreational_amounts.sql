{{ model(
    grain="the values of a source, mode and year that have one fate",
    key=["source", "place", "year", "fate"],
    needs=["setting_recreational"],
) }}
-- The amounts and variances that are ignored in recreational records that are used.
WITH used AS (
    SELECT source, is_headboat_survey, year, mode, unnest(['landings', 'discards']) AS kind,
        unnest([landings, releases]) AS amounts,
        unnest([landed_variances, released_variances]) AS variances
    FROM rule_recreational_fates
    WHERE fate = 'used'
),

judged AS (
    SELECT source, year, mode, amounts, variances, CASE
        WHEN fleet IS NULL THEN if(kind = 'landings', 'untaken_landings', 'untaken_discards')
        WHEN kind = 'discards' AND is_headboat_survey
            AND year IN (SELECT year FROM rule_release_ratios) THEN 'proxy_releases'
        WHEN (fleet, kind) IN (SELECT (fleet, kind) FROM setting_cvs) THEN 'replaced_variance'
    END AS fate
    FROM used
    LEFT JOIN setting_modes USING (mode, kind)
)

SELECT source, 'mode ' || mode AS place, year, fate,
    sum(if(fate = 'replaced_variance', variances, amounts)) AS records
FROM judged
WHERE fate IS NOT NULL
GROUP BY ALL
