-- The stock's index values, each with the fleet or survey that it belongs to, if any.
SELECT indices.* EXCLUDE (stock, fleet), indices.fleet AS named,
    stock_name(indices.fleet, setting_stock.fleets || setting_stock.surveys) AS fleet
FROM raw.indices
JOIN setting_stock ON indices.stock = setting_stock.name
UNION ALL BY NAME FROM rule_nominal_indices -- if setting_nominal_indices
