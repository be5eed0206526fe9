-- The stock's compositions, each with the fleet or survey that it belongs to, if any.
WITH bins AS (
    SELECT compositions.* EXCLUDE (stock, fleet), compositions.fleet AS named, surveys,
        stock_name(compositions.fleet, fleets || surveys) AS fleet
    FROM staging.compositions
    JOIN setting_stock ON compositions.stock = setting_stock.name
)

SELECT * EXCLUDE (surveys)
    REPLACE (coalesce(kind, if(fleet IN surveys, 'survey', 'landings')) AS kind)
FROM bins
UNION ALL BY NAME FROM rule_sampled_compositions -- if setting_compositions
