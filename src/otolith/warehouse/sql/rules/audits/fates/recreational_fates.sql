-- What becomes of recreational records of the stock's species, and of those mistaken for it.
WITH cells AS (
    SELECT source, calibration, year, state, coast, region, mode, is_own, is_chosen, is_in_area,
        is_overlap, species_share, charter_share, share, sum(coalesce(records, 1)) AS records,
        sum(coalesce(landed_fish, 0)) AS landed_fish, sum(coalesce(released_fish, 0)) AS released_fish
    FROM rule_recreational_records
    WHERE species_share > 0
    GROUP BY ALL
),

takers AS (
    SELECT mode, arg_max(fleet, kind = 'landings') AS fleet FROM setting_modes GROUP BY mode
)

SELECT source, CASE WHEN NOT is_overlap THEN fleet END AS fleet, year, mode, is_own, records,
    landed_fish * share AS landed_fish, released_fish * share AS released_fish,
    (cells.landed_fish + cells.released_fish) * species_share AS amount,
    CASE
        WHEN NOT is_in_area AND NOT on_coast(state, cells.coast, own.coast) THEN 'other_coast'
        WHEN NOT is_in_area THEN 'other_area'
        WHEN NOT is_chosen AND cells.calibration <> own.calibration THEN 'other_calibration'
        WHEN NOT is_chosen THEN 'other_source'
        WHEN year < first_year THEN 'earlier_year'
        WHEN year > last_year THEN 'later_year'
        WHEN is_overlap THEN 'headboat_overlap'
        WHEN charter_share = 0 THEN 'no_charter_share'
        WHEN takers.fleet IS NULL THEN 'untaken_mode'
        WHEN share > 0 THEN 'used'
    END AS fate,
    CASE
        WHEN fate IN ('other_coast', 'other_area')
            THEN coalesce('state ' || state, 'region ' || region, 'state unknown')
        WHEN fate = 'other_calibration' THEN 'calibration ' || cells.calibration
        WHEN fate IN ('headboat_overlap', 'untaken_mode') THEN 'mode ' || coalesce(mode, 'unknown')
    END AS place
FROM cells
LEFT JOIN takers USING (mode)
CROSS JOIN setting_records AS own
CROSS JOIN setting_stock
