{{ model(
    grain="the fish of a source, year and place that have one fate",
    key=["source", "year", "place", "fate"],
) }}
-- The sampled fish of the stock's species that are left out before any rule reads them.
WITH judged AS (
    SELECT source, year, records, fish AS amount,
        CASE
            WHEN NOT is_in_area AND tallies.coast <> own.coast THEN 'other_coast'
            WHEN NOT is_in_area THEN 'other_area'
            WHEN NOT is_chosen THEN 'other_calibration'
            WHEN is_disabled THEN 'disabled'
            WHEN NOT is_in_lengths THEN 'length_range'
        END AS fate,
        CASE WHEN NOT is_in_area THEN 'state ' || coalesce(state, 'unknown') END AS place
    FROM rule_sample_tallies AS tallies, setting_records AS own
    WHERE fate IS NOT NULL
)

SELECT source, year, place, fate, sum(records) AS records, sum(amount) AS amount
FROM judged
GROUP BY ALL
