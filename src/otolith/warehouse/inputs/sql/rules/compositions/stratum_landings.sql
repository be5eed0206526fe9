{{ model(
    grain="a stratum of one year's composition",
    key=["fleet", "measure", "year", "stratum"],
) }}
-- The landings that each stratum's sample stands for: in kg if commercial, and else in fish.
SELECT fleet, measure, year,
    sample_stratum(wanted.strata, coalesce(region, state), mode, wave) AS stratum,
    sum(landings.kg) AS kg, sum(landings.fish) AS fish
FROM rule_landings_by_state AS landings
JOIN setting_sampled_catches USING (sector, part)
JOIN setting_compositions AS wanted USING (fleet)
LEFT JOIN setting_regions USING (state)
WHERE by_landings <> 'none'
GROUP BY ALL
HAVING coalesce(sum(landings.kg), sum(landings.fish)) > 0
