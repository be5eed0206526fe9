{{ model(
    grain="a series' amount in a year",
    key=["fleet", "kind", "gear", "year"],
) }}
-- Recreational landings and releases by fleet, in numbers or, if it is fitted so, in weight.
WITH amounts AS (
    SELECT fleet, kind, mode, year, source, file, file_row, is_proxy, landed_fish,
        if(kind = 'landings', landed_fish, released_fish) AS amount, 'fish' AS unit,
        NULL::VARCHAR AS donor, 0 AS fish_to_weigh, 0 AS mean_kg_variance
    FROM rule_recreational_counts
    JOIN setting_modes USING (mode)
    ANTI JOIN setting_series_in_weight USING (fleet, kind)
    {% if has_rows("setting_series_in_weight") %}
    UNION ALL BY NAME
    SELECT fleet, kind, mode, year, source, file, file_row, is_proxy, landed_fish,
        landed_kg AS amount, 'kg_whole' AS unit, donor, fish_to_weigh, mean_kg_variance
    FROM rule_recreational_catch
    JOIN setting_modes USING (mode)
    JOIN setting_series_in_weight USING (fleet, kind)
    {% endif %}
),

-- Catches that share a mean weight share its error.
weight_variances AS (
    SELECT fleet, kind, year, sum(variance) / nullif(sum(total), 0) ** 2 AS weight_cv_squared
    FROM (
        SELECT fleet, kind, year, sum(amount) AS total,
            coalesce(sum(fish_to_weigh) ** 2 * any_value(mean_kg_variance), 0) AS variance
        FROM amounts GROUP BY fleet, kind, year, donor
    )
    GROUP BY ALL
),

totals AS (
    SELECT fleet, kind, if(is_by_gear, mode, NULL) AS gear, year, amounts.unit,
        sum(amount) AS known_value, sum_if_known(amount) AS value,
        first(
            {file: file, row: file_row, source: amounts.source, is_proxy: is_proxy, fish: landed_fish}
            ORDER BY amount NULLS FIRST, file, file_row
        ) AS origin
    FROM amounts
    JOIN setting_series USING (fleet, kind)
    GROUP BY ALL
)

SELECT fleet, kind, gear, year, unit, known_value, value, 'recreational' AS source, fleet AS named,
    origin.file AS file, origin.row AS file_row,
    -- Goodman's unbiased variance of a product.
    sqrt(cv ** 2 + weight_cv_squared * greatest(1 - cv ** 2, 0)) AS cv,
    CASE
        WHEN unit = 'kg_whole' AND origin.fish IS NOT NULL
            THEN 'Too few fish were weighed. Add mrip_size, or set records.recreational.mean_weights'
        WHEN kind = 'discards' AND origin.is_proxy
            THEN 'MRIP gives no ratio of releases. Change records.recreational.headboat_releases'
        WHEN kind = 'discards' AND origin.source = 'headboat'
            THEN 'Headboats recorded no releases. Set records.recreational.headboat_releases'
        WHEN kind = 'discards' AND origin.source = 'genrec'
            THEN 'Fill in B2, which TPWD and the first years of LA Creel do not estimate'
        WHEN origin.source = 'mrip_query'
            THEN 'Export all types of catch, and load the file as the query tool wrote it'
    END AS gap_remedy
FROM totals
LEFT JOIN rule_recreational_cvs USING (fleet, kind, year)
LEFT JOIN weight_variances USING (fleet, kind, year)
