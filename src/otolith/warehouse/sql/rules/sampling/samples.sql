-- The stock's sampled fish, with their gear group, their length as the model measures it, and
-- their whole weight as weighed and as their length predicts.
WITH placed AS (
    SELECT samples.* REPLACE (coalesce(moved.coast, samples.coast) AS coast)
    FROM staging.samples
    SEMI JOIN setting_species USING (provider, species_code)
    LEFT JOIN rule_moved_interviews AS moved ON if(provider = 'mrip', trip, NULL) = moved.interview
    WHERE calibration IS NULL OR calibration IN (FROM rule_size_calibration)
),

within_area AS (
    SELECT placed.* REPLACE (coalesce(placed.length_type, model.length_type) AS length_type),
        whole_kg_at_1_mm, power, shortest_mm, longest_mm
    FROM placed, setting_fish AS model, setting_records AS area_of
    WHERE CASE
        WHEN provider = 'survey' THEN true
        WHEN provider = 'headboat' AND area IS NOT NULL AND len(headboat_areas) > 0
            THEN list_contains(headboat_areas, area)
        WHEN provider = 'tip' AND area IS NOT NULL AND len(tip_areas) > 0
            THEN list_contains(tip_areas, area)
        WHEN provider = 'tip' AND area IS NULL AND list_contains(border_counties, county) THEN false
        ELSE (state IS NULL OR among(state, states)) AND on_coast(state, placed.coast, area_of.coast)
    END
),

measured AS (
    SELECT within_area.* EXCLUDE (whole_kg_at_1_mm, power, shortest_mm, longest_mm),
        CASE WHEN sector = 'commercial' THEN gear_group(within_area.gear_code, codes.gear) END AS gear,
        intercept_mm + slope * length_mm AS model_length_mm,
        weight_kg * CASE condition WHEN 'whole' THEN 1 WHEN 'gutted' THEN whole_per_gutted END
            AS whole_kg,
        CASE WHEN model_length_mm > 0 THEN whole_kg_at_1_mm * model_length_mm ** power END AS due_kg
    FROM within_area
    LEFT JOIN setting_gear_codes AS codes USING (provider, gear_code)
    LEFT JOIN setting_length_conversions USING (length_type)
    CROSS JOIN (SELECT whole_per_gutted FROM setting_stock)
    WHERE coalesce(model_length_mm BETWEEN shortest_mm AND longest_mm, true)
),

main_gears AS (
    SELECT year, state, first(gear ORDER BY fish DESC, gear) AS gear
    FROM (SELECT year, state, gear, sum(fish) AS fish FROM measured WHERE gear <> 'unknown' GROUP BY ALL)
    GROUP BY ALL
)

SELECT measured.* REPLACE (
    if(measured.gear = 'unknown', coalesce(main_gears.gear, 'unknown'), measured.gear) AS gear
)
FROM measured
LEFT JOIN main_gears
    ON measured.year = main_gears.year AND measured.state IS NOT DISTINCT FROM main_gears.state
