-- The amounts and variances of recreational records that are used, but not for these.
-- if setting_recreational
WITH used AS (
    SELECT source, year, mode, kind, count(*) AS records, count(variance) AS variances
    FROM (
        SELECT source, year, mode, unnest(['landings', 'discards']) AS kind,
            unnest([landed_fish, released_fish]) AS fish,
            unnest([landed_variance, released_variance]) AS variance
        FROM rule_recreational_records, setting_stock
        WHERE share > 0 AND year BETWEEN first_year AND last_year
            AND mode IN (SELECT mode FROM setting_modes)
    )
    WHERE fish > 0
    GROUP BY ALL
),

judged AS (
    SELECT used.*, CASE
        WHEN fleet IS NULL THEN 'untaken_' || kind
        WHEN kind = 'discards' AND source = 'headboat'
            AND year IN (SELECT year FROM rule_release_ratios) THEN 'proxy_releases'
        WHEN (fleet, kind) IN (SELECT (fleet, kind) FROM setting_cvs) THEN 'replaced_variance'
    END AS fate
    FROM used
    LEFT JOIN setting_modes USING (mode, kind)
)

SELECT source, 'mode ' || mode AS place, year, fate,
    if(fate = 'replaced_variance', variances, records) AS records
FROM judged
WHERE fate IS NOT NULL
