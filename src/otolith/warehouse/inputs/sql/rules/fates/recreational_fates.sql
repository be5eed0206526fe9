{{ model(
    grain="the records of a source, year, mode and place that have one fate",
    key=["source", "fleet", "year", "mode", "place", "fate", "is_own", "is_headboat_survey"],
) }}
-- What becomes of recreational records of the stock's species, and of those mistaken for it.
WITH alike AS (
    SELECT raw_table AS source, survey, calibration, year, state, coast, region, mode, is_own,
        is_chosen, is_survey_used, is_in_area, is_overlap, species_share, charter_share, share,
        sum(coalesce(records, 1)) AS records,
        sum(coalesce(landed_fish, 0)) AS landed_fish, sum(coalesce(released_fish, 0)) AS released_fish,
        ruled.source = 'headboat' AS is_headboat_survey,
        count(*) FILTER (ruled.landed_fish > 0) AS landings,
        count(landed_variance) FILTER (ruled.landed_fish > 0) AS landed_variances,
        count(*) FILTER (ruled.released_fish > 0) AS releases,
        count(released_variance) FILTER (ruled.released_fish > 0) AS released_variances
    FROM rule_recreational_records AS ruled
    WHERE species_share > 0
    GROUP BY ALL
),

takers AS (
    SELECT mode, arg_max(fleet, kind = 'landings') AS fleet FROM setting_modes GROUP BY mode
),

judged AS (
    SELECT source, CASE WHEN NOT is_overlap THEN fleet END AS fleet, year, mode, is_own, records,
        is_headboat_survey, landings, landed_variances, releases, released_variances,
        released_fish * share AS released_fish,
        (landed_fish + alike.released_fish) * species_share AS amount,
        CASE
            WHEN NOT is_in_area AND alike.coast <> own.coast THEN 'other_coast'
            WHEN NOT is_in_area THEN 'other_area'
            WHEN NOT is_chosen AND alike.calibration <> own.calibration THEN 'other_calibration'
            WHEN NOT is_survey_used THEN 'other_survey'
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
            WHEN fate = 'other_calibration' THEN 'calibration ' || alike.calibration
            WHEN fate = 'other_survey' THEN 'survey ' || survey
            WHEN fate IN ('headboat_overlap', 'untaken_mode')
                THEN 'mode ' || coalesce(mode, 'unknown')
        END AS place
    FROM alike
    LEFT JOIN takers USING (mode)
    CROSS JOIN setting_records AS own
    CROSS JOIN setting_stock
)

SELECT source, fleet, year, mode, place, fate, is_own, is_headboat_survey,
    sum(records) AS records, sum(amount) AS amount, sum(released_fish) AS released_fish,
    sum(landings) AS landings, sum(landed_variances) AS landed_variances,
    sum(releases) AS releases, sum(released_variances) AS released_variances
FROM judged
GROUP BY ALL
