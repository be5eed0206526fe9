{{ model(
    grain="a year of a series",
    key=["setting", "remedy"],
    needs=["setting_smoothed_years"],
) }}
-- Years that cannot be smoothed.
SELECT format('fleets.{}.{}.smooth', fleet, kind) AS setting, format(
    '{} has no amount, or no known year near it. Take it off the list, or raise `either_side`.', year
) AS remedy
FROM setting_smoothed_years
ANTI JOIN rule_smoothed_years USING (fleet, kind, year)
