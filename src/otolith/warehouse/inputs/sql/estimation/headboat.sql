{{ model(
    grain="a species' catch on one trip",
    key=["file", "file_row"],
) }}
-- The headboats' single trips in the stock's area, with catch in fish and effort in angler-days.
SELECT file, file_row, trip, year, species, landed AS catch, nullif(angler_days, 0) AS effort,
    month, (month + 2) // 3 AS season, area, coalesce(places.state, headboat.state) AS state,
    vessel
FROM raw.headboat
LEFT JOIN staging.states AS places ON places.code = headboat.state
CROSS JOIN setting_records AS area_of
WHERE trip IS NOT NULL AND if(
    len(headboat_areas) > 0 AND area IS NOT NULL,
    among(area, headboat_areas),
    (headboat.state IS NULL OR among(places.state, area_of.states))
        AND on_coast(coalesce(places.state, headboat.state), places.coast, area_of.coast)
)
ORDER BY file, file_row
