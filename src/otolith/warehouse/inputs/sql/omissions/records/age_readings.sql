{{ model(
    grain="the records of a place and year that have one fate",
    key=["place", "year", "fate"],
) }}
-- Readings of age, for the ageing error. Only a fish with two tells anything of it.
WITH readings AS (
    SELECT fleet, year, age,
        among(coalesce(stock_name(fleet, names), fleet), fleets)
            AND (first_year IS NULL OR coalesce(year BETWEEN first_year AND last_year, false))
            AS is_chosen,
        count(age) FILTER (is_chosen) OVER (PARTITION BY specimen) AS readings
    FROM raw.age_readings, setting_reading_step, setting_estimation
)

SELECT 'age_readings' AS source, 'fleet ' || fleet AS place, year, count(*) AS records,
    CASE
        WHEN NOT is_chosen THEN 'unchosen'
        WHEN age IS NULL THEN 'blank'
        WHEN readings < 2 THEN 'read_once'
        ELSE 'used'
    END AS fate
FROM readings
GROUP BY ALL
