-- The stock's sampled fish. One of unknown gear takes the main gear of its state and year.
-- as a view
SELECT fish.* REPLACE (coalesce(main_gear, gear) AS gear)
FROM rule_placed_samples AS fish
LEFT JOIN rule_main_gears AS gears
    ON if(gear = 'unknown', fish.year, NULL) = gears.year AND fish.state IS NOT DISTINCT FROM gears.state
