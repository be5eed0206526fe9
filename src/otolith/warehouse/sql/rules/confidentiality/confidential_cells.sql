-- The cells that rest on one or two dealers or vessels, and those that would give them away.
-- Records with one `part` pass the rules alike. Those with a `basis` count in the series.
WITH parties AS (
    SELECT NULL::VARCHAR AS sector, NULL::VARCHAR AS fleet, NULL::VARCHAR AS kind, 0 AS year,
        '' AS part, '' AS basis, []::VARCHAR[] AS dealers, []::VARCHAR[] AS vessels
    WHERE false
    UNION ALL BY NAME FROM rule_dealer_parties -- if setting_commercial
    UNION ALL BY NAME FROM rule_logbook_parties -- if setting_logbook
    UNION ALL BY NAME FROM rule_headboat_parties -- if setting_recreational
),

thin AS (
    SELECT DISTINCT fleet, kind, year FROM (
        SELECT fleet, kind, year, basis FROM parties WHERE basis IS NOT NULL
        GROUP BY ALL HAVING are_few(dealers) OR are_few(vessels)
    )
    SEMI JOIN (FROM rule_removals WHERE value > 0) USING (fleet, kind, year)
),

exposed AS (
    SELECT fleet, kind FROM thin
    UNION
    SELECT casts.fleet, casts.kind FROM setting_back_casts AS casts
    JOIN thin ON thin.kind = 'landings' AND list_contains(predictors, thin.fleet)
),

-- Interpolation, smoothing and back-casts can be run backwards.
derived AS (
    SELECT DISTINCT fleet, kind, year FROM rule_removals
    SEMI JOIN exposed USING (fleet, kind)
    ANTI JOIN (FROM rule_yearly_removals WHERE NOT is_interpolated) USING (fleet, kind, year, value)
    ANTI JOIN thin USING (fleet, kind, year)
),

-- What a rule adds is the difference of two totals, and unknown gear links the sector's fleets.
thin_steps AS (
    SELECT DISTINCT sector, year FROM (
        SELECT sector, fleet, kind, year, part FROM parties
        GROUP BY ALL HAVING are_few(dealers) OR are_few(vessels)
    )
    UNION FROM rule_filled_from_neighbours -- if setting_commercial
)

SELECT kind || '.' || fleet AS data_set, year, 'few' AS reason FROM thin
UNION ALL
SELECT kind || '.' || fleet, year, 'derived' FROM derived
UNION ALL
SELECT 'reconciliation.' || sector, year, 'few' FROM thin_steps
UNION ALL -- if setting_compositions
SELECT format('{}_composition.{}{}', measure, fleet, if(kind = 'discards', '.discards', '')), -- if setting_compositions
    year, 'few' -- if setting_compositions
FROM rule_sample_sizes WHERE is_kept AND kind <> 'survey' AND vessels < 3 -- if setting_compositions
