-- The gear that caught most of a state's sampled fish in a year.
SELECT year, state, first(gear ORDER BY fish DESC, gear) AS main_gear
FROM (
    SELECT year, state, gear, sum(fish) AS fish
    FROM rule_placed_samples
    WHERE source = 'tip' AND gear <> 'unknown'
    GROUP BY ALL
)
GROUP BY ALL
