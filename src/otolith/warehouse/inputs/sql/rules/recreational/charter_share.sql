{{ model(
    grain="the stock",
    key=[],
) }}
-- The charter boats' share of MRIP's early for-hire mode: as stated, or among the interviews in
-- which the species was caught.
WITH caught AS (
    SELECT interview FROM rule_placed_catch
    JOIN setting_for_hire ON year BETWEEN first_year AND last_year
    WHERE mode = 'for_hire' AND is_chosen AND is_in_area AND species_share > 0
),

boats AS (
    SELECT DISTINCT interview, detailed_mode
    FROM staging.recreational_trips
    SEMI JOIN caught USING (interview)
    WHERE detailed_mode IN ('charter', 'headboat')
)

SELECT first_year, last_year,
    coalesce(stated_share, (SELECT avg((detailed_mode = 'charter')::DOUBLE) FROM boats))
        AS charter_share
FROM setting_for_hire
