{{ model(
    grain="a composition",
    key=["setting"],
    needs=["setting_compositions"],
) }}
-- Compositions that are asked for, and that no year's samples can give.
SELECT format('records.compositions.{}.{}s', fleet, measure) AS setting,
    if(
        count(year) = 0,
        format(
            'No sampled fish of this fleet has a usable {} in {}-{}. Check records.species, '
                || 'records.samples, the length bins, and the gears, modes or projects.',
            measure, first_year, last_year
        ),
        format(
            'No year has both {} fish and {} trips; the most are {:g} and {}. Lower `min_fish` or '
                || '`min_trips`, or leave this composition out.',
            min_fish, min_trips, max(fish), max(trips)
        )
    ) AS remedy
FROM setting_compositions
LEFT JOIN rule_sample_sizes USING (fleet, measure)
WHERE is_input
GROUP BY fleet, measure, first_year, last_year, min_fish, min_trips
HAVING count(*) FILTER (is_kept) = 0
