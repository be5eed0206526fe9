{{ model(
    grain="a problem with a setting or a row of a file",
    key=["setting", "file", "file_row", "remedy"],
) }}
-- Unknown amounts, which the model would take for no fishing, and amounts without a CV.
SELECT file, file_row, if(gap_remedy IS NULL AND source <> 'recreational', 'value', NULL) AS "column",
    if("column" IS NULL, NULL, '') AS value,
    format(
        'The {1} of {0} in {2} are unknown, and a blank is never zero. {3}' || if(
            parts.year IS NULL,
            ', or list the year under `interpolate` or `f_without_data` in fleets.{0}.{1}.',
            '. A part of them is known, which `interpolate` or `f_without_data` in '
                || 'fleets.{0}.{1} would replace too.'
        ),
        fleet, kind, year, coalesce(gap_remedy, 'Fill it in')
    ) AS remedy
FROM rule_removals
ANTI JOIN setting_filled_years USING (fleet, kind, year)
LEFT JOIN (SELECT DISTINCT fleet, kind, year FROM rule_removal_records WHERE known_value > 0)
    AS parts USING (fleet, kind, year)
JOIN setting_stock ON year BETWEEN first_year AND last_year
WHERE value IS NULL AND NOT is_interpolated

UNION ALL BY NAME

SELECT format('fleets.{}.{}.interpolate', fleet, kind) AS setting,
    format('{} does not lie between two years with data. Take it off the list.', year) AS remedy
FROM rule_removals
WHERE value IS NULL AND is_interpolated

UNION ALL BY NAME

SELECT format('fleets.{}.{}.cv', fleet, kind) AS setting,
    format(
        'There is no CV for {} of the years, from {}{}. Set `cv` here, or give one in the data.',
        count(*), min(year), coalesce(' (' || arg_min(file || ', row ' || file_row, year) || ')', '')
    ) AS remedy
FROM rule_removals
JOIN setting_stock ON year BETWEEN first_year AND last_year
WHERE value > 0 AND cv IS NULL
GROUP BY fleet, kind

UNION ALL BY NAME

SELECT file, file_row, 'cv' AS "column", '' AS value,
    'An index value needs a CV. Fill it in.' AS remedy
FROM rule_indices
WHERE value IS NOT NULL AND cv IS NULL
