{{ model(
    grain="a setting of a back-cast",
    key=["setting"],
    needs=["setting_back_casts"],
) }}
-- Back-casts without the data that they need.
SELECT format('fleets.{}.{}.back_cast', fleet, kind) AS setting, format(
    '{} cannot be predicted. The series needs differing years of data within `from_years`, and '
        || 'the fleets under `of` need landings both then and in the years to fill.', min(year)
) AS remedy
FROM rule_back_cast_years
WHERE value IS NULL
GROUP BY fleet, kind

UNION ALL

SELECT format('fleets.{}.{}.back_cast.of', casts.fleet, casts.kind),
    'These fleets'' landings are in different units, and cannot be summed. Give them one `unit`.'
FROM setting_back_casts AS casts
JOIN rule_yearly_removals AS others
    ON others.kind = 'landings' AND list_contains(predictors, others.fleet)
GROUP BY ALL
HAVING count(DISTINCT unit) > 1
