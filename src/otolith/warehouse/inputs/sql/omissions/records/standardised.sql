{{ model(
    grain="the records of a source, place and year that have one fate",
    key=["source", "place", "year", "fate"],
) }}
-- The records from which indices are standardised.
WITH selected AS (
    SELECT NULL::VARCHAR AS source, NULL::VARCHAR AS index_name, NULL::VARCHAR AS gear,
        NULL::BIGINT AS year, NULL::DOUBLE AS effort
    WHERE false
    {% if has_rows("setting_index_steps", source="trips") %}
    UNION ALL SELECT 'trips', fleet, gear, year, effort FROM estimation_trips
    {% endif %}
    {% if has_rows("setting_index_steps", source="survey") %}
    UNION ALL SELECT 'survey', NULL, gear, year, effort FROM estimation_survey
    {% endif %}
    {% if has_rows("setting_index_steps", source="logbook") %}
    UNION ALL SELECT 'logbook', NULL, gear, year, effort FROM estimation_logbook
    {% endif %}
    {% if has_rows("setting_index_steps", source="headboat") %}
    UNION ALL SELECT 'headboat', NULL, NULL, year, effort FROM estimation_headboat
    {% endif %}
),

alike AS (
    SELECT source, index_name, lower(gear) AS gear, year, effort IS NULL AS lacks_effort,
        count(*) AS records
    FROM selected
    GROUP BY ALL
),

paired AS (
    SELECT source, index_name, gear, year, lacks_effort, records,
        index_name IS NULL OR index_name = name AS is_for_step,
        among(gear, gears) AS is_of_gear, year BETWEEN first_year AND last_year AS is_in_years
    FROM alike
    JOIN setting_index_steps USING (source)
),

judged AS (
    SELECT source, 'index ' || index_name AS place, year, records,
        CASE
            WHEN NOT bool_or(coalesce(is_for_step, false)) THEN 'unnamed_trips'
            WHEN NOT bool_or(is_for_step AND is_of_gear) THEN 'index_gears'
            WHEN NOT bool_or(is_for_step AND is_of_gear AND is_in_years) THEN 'index_years'
            WHEN lacks_effort THEN 'no_effort'
            ELSE 'used'
        END AS fate
    FROM paired
    GROUP BY source, index_name, gear, year, lacks_effort, records
)

SELECT source, place, year, fate, sum(records) AS records
FROM judged
GROUP BY ALL
