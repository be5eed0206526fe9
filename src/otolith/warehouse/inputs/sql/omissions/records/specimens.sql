{{ model(
    grain="the records of a place and year that have one fate",
    key=["place", "year", "fate"],
) }}
-- Specimens, each of which is used if a step chooses it and it has all that the step needs.
WITH fish AS (
    SELECT fleet, year, sex, count(*) AS records, list_filter([
        if(coalesce(age, fractional_age) IS NULL, NULL, 'age'),
        if(total_length_mm IS NULL, NULL, 'total_length_mm'),
        if(fork_length_mm IS NULL, NULL, 'fork_length_mm'),
        if(standard_length_mm IS NULL, NULL, 'standard_length_mm'),
        if(whole_weight_kg IS NULL, NULL, 'whole_weight_kg'),
        if(gutted_weight_kg IS NULL, NULL, 'gutted_weight_kg'),
        if(sex IN ('female', 'male'), 'sex', NULL),
        if(mature IS NULL, NULL, 'mature'),
        if(batch_eggs IS NULL, NULL, 'batch_eggs'),
        if(spawning_marker IS NULL, NULL, 'spawning_marker')
    ], lambda name: name IS NOT NULL) AS measured
    FROM raw.specimens
    GROUP BY ALL
),

paired AS (
    SELECT fleet, year, sex, records, measured,
        among(coalesce(stock_name(fleet, names), fleet), fleets)
            AND (first_year IS NULL OR coalesce(year BETWEEN first_year AND last_year, false))
            AND among(sex, sexes) AS is_chosen,
        len(list_filter(needs, lambda any_of: NOT list_has_any(measured, any_of))) = 0 AS is_measured
    FROM fish, setting_specimen_steps, setting_estimation
),

judged AS (
    SELECT 'specimens' AS source, 'fleet ' || fleet AS place, year, records,
        CASE
            WHEN bool_or(is_chosen AND is_measured) THEN 'used'
            WHEN bool_or(is_chosen) THEN 'unmeasured'
            ELSE 'unchosen'
        END AS fate
    FROM paired
    GROUP BY fleet, year, sex, measured, records
)

SELECT source, place, year, fate, sum(records) AS records
FROM judged
GROUP BY ALL
