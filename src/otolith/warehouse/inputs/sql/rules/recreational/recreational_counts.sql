-- Recreational catch in numbers after all rules.
WITH waves AS (
    SELECT *, false AS is_filled FROM rule_sampled_waves
    UNION ALL BY NAME SELECT *, true AS is_filled FROM rule_filled_waves -- if setting_missing_waves
)

SELECT row_number() OVER () AS cell, waves.* EXCLUDE (released_fish),
    ratios.year IS NOT NULL AS is_proxy, released_fish AS recorded_released_fish,
    if(is_proxy, landed_fish * ratio, released_fish) AS released_fish
FROM waves
LEFT JOIN rule_release_ratios AS ratios ON ratios.year = if(source = 'headboat', waves.year, NULL)
