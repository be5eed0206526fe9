{{ model(
    grain="the stock",
    key=[],
    needs=["setting_nominal_indices"],
) }}
-- A survey whose every set has the stock, as when an extract was made for that species alone.
WITH sets AS (
    SELECT fleet, bool_or(own.species_code IS NOT NULL AND fish > 0) AS is_positive
    FROM staging.survey_catch AS catch
    JOIN setting_nominal_indices ON among(project, projects) AND among(gear_code, gears)
    LEFT JOIN setting_species AS own
        ON own.provider = 'survey' AND own.species_code = catch.species_code
    GROUP BY fleet, project, trip, gear_code, year
)

SELECT 'unclear_records' AS check_name, 'survey zeros' AS subject, NULL::BIGINT AS year, 1 AS score,
    format(
        'Every set of {} caught the stock. If the file lacks the sets that did not, the index falls '
            || 'less than the stock does. Get an extract with all sets.',
        string_agg(fleet, ' and ' ORDER BY fleet)
    ) AS message
FROM (SELECT fleet FROM sets GROUP BY fleet HAVING bool_and(is_positive) AND count(*) >= 100)
HAVING count(*) > 0
