{{ model(
    grain="a bin of one year's composition",
    key=["fleet", "kind", "measure", "year", "bin"],
) }}
-- The stock's compositions, each with the fleet or survey that it belongs to, if any.
WITH bins AS (
    SELECT file, file_row, kind, measure, year, bin, proportion, sample_size, fish,
        compositions.fleet AS named, surveys,
        stock_name(compositions.fleet, fleets || surveys) AS fleet
    FROM staging.compositions
    JOIN setting_stock ON compositions.stock = setting_stock.name
)

SELECT file, file_row, fleet, named,
    coalesce(kind, if(fleet IN surveys, 'survey', 'landings')) AS kind,
    measure, year, bin, proportion, sample_size, fish
FROM bins
{% if has_rows("setting_compositions") %}
UNION ALL
SELECT file, file_row, fleet, named, kind, measure, year, bin, proportion, sample_size, fish
FROM rule_sampled_compositions
{% endif %}
