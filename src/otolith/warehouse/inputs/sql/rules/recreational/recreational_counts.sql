{{ model(
    grain="the catch of a mode and area in a state's wave, which `catch_id` numbers",
    key=["source", "year", "wave", "state", "coast", "mode", "area", "is_filled"],
) }}
-- Recreational catch in numbers after all rules.
WITH waves AS (
    SELECT source, year, wave, state, coast, mode, area, file, file_row,
        landed_fish, released_fish, stated_kg, unweighed_fish, false AS is_filled
    FROM rule_sampled_waves
    {% if has_rows("setting_missing_waves") %}
    UNION ALL
    SELECT source, year, wave, state, coast, mode, area, file, file_row,
        landed_fish, released_fish, stated_kg, unweighed_fish, true
    FROM rule_filled_waves
    {% endif %}
)

SELECT row_number() OVER () AS catch_id, source, waves.year, wave, state, coast, mode, area,
    file, file_row, landed_fish, stated_kg, unweighed_fish, is_filled,
    ratios.year IS NOT NULL AS is_proxy, released_fish AS recorded_released_fish,
    if(is_proxy, landed_fish * ratio, released_fish) AS released_fish
FROM waves
LEFT JOIN rule_release_ratios AS ratios ON ratios.year = if(source = 'headboat', waves.year, NULL)
