{{ model(
    grain="an index's value in a year",
    key=["fleet", "year"],
) }}
-- The stock's index values, each with the fleet or survey that it belongs to, if any.
SELECT file, file_row, year, value, cv, resampling_cv, indices.fleet AS named,
    stock_name(indices.fleet, setting_stock.fleets || setting_stock.surveys) AS fleet
FROM raw.indices
JOIN setting_stock ON indices.stock = setting_stock.name
{% if has_rows("setting_nominal_indices") %}
UNION ALL BY NAME
SELECT file, file_row, year, value, cv, named, fleet FROM rule_nominal_indices
{% endif %}
