{{ model(
    grain="the records of a source, fleet, year and place that have one fate",
    key=["source", "fleet", "year", "place", "fate", "is_own"],
) }}
-- What becomes of dealers' records of the stock's species and its relatives. A record of which a
-- share is kept is used, and the rest of its pounds count under `other_area` with no records.
WITH ruled AS (
    SELECT total_id, any_value(gear) AS gear, any_value(is_chosen) AS is_chosen,
        any_value(area_share) AS area_share, bool_or(role IN ('stock', 'misidentified')) AS is_catch,
        coalesce(sum(pounds) FILTER (role IN ('stock', 'misidentified')), 0) AS catch_lb
    FROM rule_dealer_records
    GROUP BY ALL
),

judged AS (
    SELECT totals.source, fleet, year, records, catch_lb, area_share,
        own.species_code IS NOT NULL AS is_own, 'state ' || coalesce(state, 'unknown') AS where_landed,
        CASE
            WHEN area_share = 0 AND totals.coast <> area_of.coast THEN 'other_coast'
            WHEN area_share = 0 THEN 'other_area'
            WHEN NOT is_chosen THEN 'other_source'
            WHEN year < first_year THEN 'earlier_year'
            WHEN year > last_year THEN 'later_year'
            WHEN is_withheld THEN 'withheld'
            WHEN is_catch AND fleet IS NULL AND gear <> 'unknown' THEN 'idle_gear'
            WHEN area_share > 0 THEN 'used'
        END AS fate,
        CASE
            WHEN fate IN ('other_coast', 'other_area', 'withheld') THEN where_landed
            WHEN fate = 'idle_gear' THEN 'gear ' || gear
        END AS place
    FROM rule_dealer_totals AS totals
    JOIN ruled USING (total_id)
    LEFT JOIN setting_gears USING (gear)
    LEFT JOIN setting_species AS own
        ON own.provider = totals.source AND own.species_code = totals.species_code
    CROSS JOIN setting_records AS area_of
    CROSS JOIN setting_stock
),

tallied AS (
    SELECT source, fleet, year, place, fate, is_own, sum(records) AS records,
        sum(catch_lb * if(area_share > 0, area_share, 1)) AS amount
    FROM judged
    GROUP BY ALL
    UNION ALL
    SELECT source, fleet, year, where_landed, 'other_area', is_own, 0,
        sum(catch_lb * (1 - area_share))
    FROM judged
    WHERE fate = 'used' AND area_share < 1
    GROUP BY ALL
)

SELECT source, fleet, year, place, fate, is_own, sum(records) AS records, sum(amount) AS amount
FROM tallied
GROUP BY ALL
