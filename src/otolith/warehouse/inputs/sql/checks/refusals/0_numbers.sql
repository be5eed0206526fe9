{{ model(
    grain="a fleet's setting",
    key=["setting"],
    needs=["setting_commercial", "setting_fleets_in_numbers"],
) }}
-- Commercial landings in numbers, without fish to give a mean weight.
SELECT DISTINCT format('fleets.{}.landings.unit', fleet) AS setting,
    'Too few of the stock''s fish are in `tip` to turn pounds into numbers. Add them, lower '
        || 'records.commercial.min_weighed_fish, or fit the landings in weight.' AS remedy
FROM rule_commercial_numbers
JOIN setting_gears USING (gear)
JOIN setting_fleets_in_numbers USING (fleet)
WHERE fish IS NULL
