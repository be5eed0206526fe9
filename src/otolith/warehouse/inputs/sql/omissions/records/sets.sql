{{ model(
    grain="the records of a place and year that have one fate",
    key=["place", "year", "fate", "is_used_otherwise"],
) }}
-- A research survey's catches, for its nominal indices and to raise the fish measured in a set.
WITH catches AS (
    SELECT project, gear_code, year,
        own.species_code IS NOT NULL AS is_of_stock,
        bool_or(is_of_stock AND fish IS NULL) OVER sets AS lacks_catch,
        coalesce(max(minutes) OVER sets, 0) = 0 AS lacks_time
    FROM staging.survey_catch AS catch
    LEFT JOIN setting_species AS own
        ON own.provider = 'survey' AND own.species_code = catch.species_code
    WINDOW sets AS (PARTITION BY project, trip, gear_code, year)
),

alike AS (
    SELECT project, gear_code, year, is_of_stock, lacks_catch, lacks_time, count(*) AS records
    FROM catches
    GROUP BY ALL
),

taken AS (
    SELECT project, gear_code, alike.year, is_of_stock, lacks_catch, lacks_time, records,
        bool_or(NOT lacks_catch AND NOT (per = 'hour' AND lacks_time)) AS has_rate,
        count(wanted.fleet) > 0 AS is_wanted,
        bool_or(made.fleet IS NOT NULL AND NOT lacks_catch AND NOT (per = 'hour' AND lacks_time))
            AS is_in_index
    FROM alike
    LEFT JOIN setting_nominal_indices AS wanted
        ON among(project, projects) AND among(gear_code, gears)
    LEFT JOIN (SELECT DISTINCT fleet, year FROM rule_indices) AS made
        ON made.fleet = wanted.fleet AND made.year = alike.year
    GROUP BY ALL
),

judged AS (
    SELECT 'survey' AS source, 'project ' || coalesce(project, 'unknown') AS place, year, records,
        is_of_stock AND NOT lacks_catch AND EXISTS (
            FROM setting_sampled_catches JOIN setting_compositions USING (fleet)
            WHERE sector = 'survey' AND by_trip AND among(project, projects)
                AND taken.year BETWEEN first_year AND last_year
        ) AS is_used_otherwise,
        CASE
            WHEN NOT is_wanted THEN 'no_index'
            WHEN year < first_year THEN 'earlier_year'
            WHEN year > last_year THEN 'later_year'
            WHEN is_in_index THEN 'used'
            WHEN NOT has_rate THEN 'no_catch_rate'
            ELSE 'no_spread'
        END AS fate
    FROM taken, setting_stock
)

SELECT source, place, year, fate, is_used_otherwise, sum(records) AS records
FROM judged
GROUP BY ALL
