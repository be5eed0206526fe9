{{ model(
    grain="a year of a data set that is hidden",
    key=["data_set", "year"],
) }}
-- The cells of the report's tables that rest on one or two dealers or vessels, and those that would
-- give them away. Records with one `part` pass the rules alike. Those with a `basis` count in the
-- series.
WITH parties AS (
    SELECT NULL::VARCHAR AS sector, NULL::VARCHAR AS fleet, NULL::VARCHAR AS kind, 0 AS year,
        '' AS part, '' AS basis, []::VARCHAR[] AS dealers, []::VARCHAR[] AS vessels
    WHERE false
    {% if has_rows("setting_commercial") %}
    UNION ALL BY NAME
    SELECT sector, fleet, kind, year, part, basis, dealers, vessels FROM rule_dealer_parties
    {% endif %}
    {% if has_rows("setting_logbook") %}
    UNION ALL BY NAME
    SELECT sector, fleet, kind, year, part, basis, vessels FROM rule_logbook_parties
    {% endif %}
    {% if has_rows("setting_recreational") %}
    UNION ALL BY NAME
    SELECT sector, fleet, kind, year, part, basis, vessels FROM rule_headboat_parties
    {% endif %}
),

thin AS (
    SELECT DISTINCT fleet, kind, year FROM (
        SELECT fleet, kind, year, basis FROM parties WHERE basis IS NOT NULL
        GROUP BY ALL HAVING are_few(dealers) OR are_few(vessels)
    )
    SEMI JOIN (SELECT fleet, kind, year FROM rule_removals WHERE value > 0) USING (fleet, kind, year)
),

-- Totals over fleets are published elsewhere, so the smallest other fleet goes too, of the same
-- source if there is one.
partners AS (
    SELECT fleet, kind, year
    FROM (SELECT fleet, kind, year, sum(value) AS value FROM rule_removals GROUP BY ALL)
    JOIN setting_series AS own USING (fleet, kind)
    ANTI JOIN thin USING (fleet, kind, year)
    JOIN (SELECT DISTINCT kind, year, source FROM thin JOIN setting_series USING (fleet, kind))
        AS covered USING (kind, year)
    WHERE kind = 'landings' AND value > 0
    QUALIFY row_number() OVER (
        PARTITION BY year, covered.source ORDER BY own.source <> covered.source, value, fleet
    ) = 1
),

guarded AS (
    SELECT fleet, kind FROM thin UNION SELECT fleet, kind FROM partners
),

exposed AS (
    SELECT fleet, kind FROM guarded
    UNION
    SELECT casts.fleet, casts.kind FROM setting_back_casts AS casts
    JOIN guarded ON guarded.kind = 'landings' AND list_contains(predictors, guarded.fleet)
),

-- Interpolation, smoothing, back-casts and borrowed rates can be run backwards.
derived AS (
    SELECT fleet, kind, year FROM rule_removals
    SEMI JOIN exposed USING (fleet, kind)
    ANTI JOIN (SELECT fleet, kind, year, value FROM rule_yearly_removals WHERE NOT is_interpolated)
        USING (fleet, kind, year, value)
    UNION
    SELECT fleet, kind, year FROM partners
    UNION
    SELECT fleet, kind, borrowing.year FROM thin
    JOIN setting_series USING (fleet, kind)
    JOIN setting_borrowing_years AS borrowing ON thin.year BETWEEN from_first_year AND from_last_year
    WHERE source = 'logbook'
),

-- What a rule adds is the difference of two totals, and unknown gear links the sector's fleets.
thin_steps AS (
    SELECT DISTINCT sector, year FROM (
        SELECT sector, fleet, kind, year, part FROM parties
        GROUP BY ALL HAVING are_few(dealers) OR are_few(vessels)
    )
    UNION
    SELECT source, year FROM derived JOIN setting_series USING (fleet, kind)
    WHERE source = 'logbook'
    {% if has_rows("setting_commercial") %}
    UNION
    SELECT sector, year FROM rule_filled_from_neighbours
    {% endif %}
)

SELECT kind || '.' || fleet AS data_set, year, 'few' AS reason FROM thin
UNION ALL
SELECT kind || '.' || fleet, year, 'derived' FROM derived ANTI JOIN thin USING (fleet, kind, year)
UNION ALL
SELECT 'reconciliation.' || sector, year, 'few' FROM thin_steps
{% if has_rows("setting_compositions") %}
UNION ALL
SELECT format('{}_composition.{}{}', measure, fleet, if(kind = 'discards', '.discards', '')),
    year, 'few'
FROM rule_sample_sizes WHERE is_kept AND kind <> 'survey' AND vessels < 3
{% endif %}
