{{ model(
    grain="a state in a year",
    key=["year", "state"],
) }}
-- The gear that caught most of a state's sampled fish in a year.
SELECT year, state, first(gear ORDER BY fish DESC, gear) AS main_gear
FROM (
    SELECT year, state, gear, sum(fish) AS fish
    FROM rule_sample_tallies
    WHERE source = 'tip' AND gear <> 'unknown' AND is_in_lengths AND is_in_area AND NOT is_disabled
    GROUP BY ALL
)
GROUP BY ALL
