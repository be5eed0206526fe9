-- Data outside `years`. A provider's records are expected to begin earlier, and to run into the
-- next year. A series with no value in the years is named alone; the others share one warning.
WITH summaries AS (
    SELECT place, year, has_value, fate IN ('earlier_year', 'later_year') AS is_outside, fate,
        bool_or(has_value AND NOT is_outside) OVER series AS has_others,
        bool_or(has_value) OVER series AS has_any
    FROM rule_summary_fates
    WHERE fate NOT IN ('unread', 'unnamed_index', 'idle_gear')
    WINDOW series AS (PARTITION BY place)
),

outside AS (
    SELECT place, year, fate FROM summaries WHERE is_outside AND has_value AND has_others
    UNION SELECT source, year, fate FROM rule_record_fates, setting_stock -- if setting_ruled_sources
    WHERE fate = 'later_year' AND year > last_year + 1 -- if setting_ruled_sources
),

ends AS (
    SELECT fate, list(DISTINCT year) AS years, count(DISTINCT place) AS series,
        string_agg(DISTINCT place, ', ' ORDER BY place) AS places
    FROM outside
    GROUP BY fate
)

SELECT 'outside_years' AS check_name,
    if(fate = 'later_year', format('data after {}', last_year), format('data before {}', first_year))
        AS subject,
    unnest(years) AS year, series AS score,
    format(
        'The model does not fit these years of {}. Correct them, or widen `years`, which is {}-{}.',
        places, first_year, last_year
    ) AS message
FROM ends, setting_stock

UNION ALL

SELECT DISTINCT 'outside_years', place, year, 1, format(
    'No value of this series is in the model''s years, {}-{}, so none of it is fitted. {}',
    first_year, last_year,
    if(has_any, 'Correct its years, or widen `years`.', 'Fill in its values.')
)
FROM summaries, setting_stock
WHERE if(
    has_any, is_outside AND has_value AND NOT has_others, fate = 'blank' AND place LIKE '% index'
)
