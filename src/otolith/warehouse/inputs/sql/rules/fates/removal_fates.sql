{{ model(
    grain="an amount of a summary table",
    key=["source", "named", "gear", "year"],
) }}
-- What becomes of each row of the tables of landings and discards.
SELECT CASE WHEN given.source = 'commercial' THEN 'landings_by_gear' ELSE given.kind END AS source,
    coalesce(given.fleet || ' ' || given.kind, 'gear ' || given.named) AS place,
    given.named, given.gear, given.year,
    1 AS records, given.value > 0 AS has_value,
    CASE WHEN given.cv = final.cv THEN given.cv END AS cv, given.resampling_cv,
    given.cv <> final.cv AS is_cv_replaced, least(stock.first_year, removals_from) AS fitted_from,
    CASE
        WHEN given.fleet IS NULL THEN 'idle_gear'
        WHEN given.year < fitted_from THEN 'earlier_year'
        WHEN given.year > stock.last_year THEN 'later_year'
        WHEN given.value IS NULL THEN 'blank'
        WHEN final.is_interpolated OR NOT smoothed.with_own_year
            OR given.year BETWEEN casts.first_year AND casts.last_year THEN 'replaced'
        WHEN weight = 0 AND removals_from IS NULL THEN 'unweighted'
        -- The model takes a year before the series' first for a zero too.
        WHEN final.value IS NOT NULL OR (final.year IS NULL AND given.value = 0) THEN 'used'
        WHEN final.year IS NOT NULL THEN 'unknown_in_part'
    END AS fate
FROM rule_removal_records AS given
CROSS JOIN setting_stock AS stock
CROSS JOIN setting_models
LEFT JOIN setting_weights AS weights
    ON weights.fleet = given.fleet AND weights.kind = given.kind AND weights.measure IS NULL
LEFT JOIN setting_back_casts AS casts ON casts.fleet = given.fleet AND casts.kind = given.kind
LEFT JOIN setting_smoothed_years AS smoothed
    ON smoothed.fleet = given.fleet AND smoothed.kind = given.kind AND smoothed.year = given.year
LEFT JOIN rule_removals AS final
    ON final.fleet = given.fleet AND final.kind = given.kind AND final.year = given.year
    AND final.gear IS NOT DISTINCT FROM given.gear
WHERE is_summary
