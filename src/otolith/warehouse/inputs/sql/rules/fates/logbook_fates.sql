{{ model(
    grain="the records of a fleet, year and place that have one fate",
    key=["fleet", "year", "place", "fate"],
) }}
-- What becomes of the logbook's records in the discards. Those of every species count as trips.
WITH judged AS (
    SELECT 'logbook' AS source, fleet, year,
        CASE
            WHEN NOT is_in_area AND strata.coast <> own.coast THEN 'other_coast'
            WHEN NOT is_in_area THEN 'other_area'
            WHEN NOT is_in_period THEN 'before_discards'
            WHEN NOT is_within_limits THEN 'trip_limits'
            WHEN fleet IS NULL THEN 'untaken_gear'
            WHEN year BETWEEN first_year AND last_year OR year IN lending_years THEN 'used'
            WHEN year < first_year THEN 'earlier_year'
            WHEN year > last_year THEN 'later_year'
        END AS fate,
        CASE
            WHEN fate IN ('other_coast', 'other_area') THEN 'state ' || coalesce(state, 'unknown')
            WHEN fate IN ('trip_limits', 'untaken_gear') THEN 'gear ' || gear
        END AS place,
        records, trips AS amount
    FROM rule_logbook_strata AS strata
    LEFT JOIN setting_discard_gears USING (gear)
    CROSS JOIN setting_records AS own
    CROSS JOIN setting_stock
    CROSS JOIN (
        SELECT flatten(list(DISTINCT generate_series(from_first_year, from_last_year)))
            AS lending_years
        FROM setting_borrowing_years
    )
)

SELECT source, fleet, year, place, fate, sum(records) AS records, sum(amount) AS amount
FROM judged
GROUP BY ALL
