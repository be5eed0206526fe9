-- The sampled fish of the stock's species that are left out before any rule reads them.
WITH unplaced AS (
    SELECT source, year, state, coast, calibration, is_chosen, is_in_area IS TRUE AS is_in_area,
        count(*) AS records, sum(fish) AS amount
    FROM rule_species_samples
    WHERE (is_chosen AND is_in_area AND is_in_lengths) IS NOT TRUE
    GROUP BY ALL
)

SELECT source, year, records, amount,
    CASE
        WHEN NOT is_in_area AND NOT on_coast(state, unplaced.coast, own.coast) THEN 'other_coast'
        WHEN NOT is_in_area THEN 'other_area'
        WHEN NOT is_chosen THEN 'other_calibration'
        ELSE 'length_range'
    END AS fate,
    CASE
        WHEN NOT is_in_area THEN 'state ' || coalesce(state, 'unknown')
        WHEN NOT is_chosen THEN 'calibration ' || unplaced.calibration
    END AS place
FROM unplaced, setting_records AS own
