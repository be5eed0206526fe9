{{ model(
    grain="a year before or after those that are fitted, or such a year of one series",
    key=["subject", "year"],
) }}
-- Data outside the years that are fitted. A provider's records are expected to begin earlier, and to
-- run into the next year. A series with no value in the years is named alone; the others share one
-- warning for each end.
WITH summaries AS (
    SELECT place, year, has_value, fate IN ('earlier_year', 'later_year') AS is_outside, fate,
        fitted_from, bool_or(has_value AND NOT is_outside) OVER series AS has_others,
        bool_or(has_value) OVER series AS has_any
    FROM rule_summary_fates
    WHERE fate NOT IN ('unread', 'unnamed_index', 'idle_gear')
    WINDOW series AS (PARTITION BY source, place)
),

outside AS (
    SELECT place, year, CASE WHEN fate = 'earlier_year' THEN fitted_from END AS before
    FROM summaries
    WHERE is_outside AND has_value AND has_others
    {% if has_rows("setting_ruled_sources") %}
    UNION SELECT source, year, NULL FROM rule_record_fates, setting_stock
    WHERE fate = 'later_year' AND year > last_year + 1
    {% endif %}
),

ends AS (
    SELECT before, list(DISTINCT year) AS years, count(DISTINCT place) AS series,
        string_agg(DISTINCT place, ', ' ORDER BY place) AS places
    FROM outside
    GROUP BY before
)

SELECT 'outside_years' AS check_name,
    coalesce('data before ' || before, 'data after ' || last_year) AS subject,
    unnest(years) AS year, series AS score,
    format(
        'The model does not fit these years of {}. Correct them, or change {}.',
        places, if(before <> first_year, 'production.first_year', '`years`')
    ) AS message
FROM ends, setting_stock

UNION ALL

SELECT DISTINCT 'outside_years', place, year, 1, format(
    'No value of this series is in the model''s years, {}-{}, so none of it is fitted. {}',
    coalesce(fitted_from, first_year), last_year,
    if(has_any, 'Correct its years, or widen `years`.', 'Fill in its values.')
)
FROM summaries, setting_stock
WHERE if(
    has_any, is_outside AND has_value AND NOT has_others, fate = 'blank' AND place LIKE '% index'
)
