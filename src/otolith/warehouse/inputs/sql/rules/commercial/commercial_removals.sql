{{ model(
    grain="a gear group's landings in a year",
    key=["named", "year"],
) }}
-- Dealers' landings by gear and year, in weight or, if their fleet is fitted so, in numbers.
WITH amounts AS (
    SELECT fleet, gear, year, is_unknown, file, file_row, whole_lb AS amount, 'lb_whole' AS unit
    FROM rule_commercial_landings
    LEFT JOIN setting_gears USING (gear)
    ANTI JOIN setting_fleets_in_numbers USING (fleet)
    {% if has_rows("setting_fleets_in_numbers") %}
    UNION ALL
    SELECT fleet, gear, year, is_unknown, file, file_row, fish, 'fish'
    FROM rule_commercial_numbers
    JOIN setting_gears USING (gear)
    JOIN setting_fleets_in_numbers USING (fleet)
    {% endif %}
)

SELECT fleet, 'landings' AS kind, 'commercial' AS source, gear AS named, year, unit,
    sum(amount) AS known_value, if(bool_or(is_unknown), NULL, known_value) AS value,
    first(file ORDER BY NOT is_unknown, file, file_row) AS file,
    first(file_row ORDER BY NOT is_unknown, file, file_row) AS file_row,
    'This amount is withheld. Set records.commercial.withheld to `interpolate`' AS gap_remedy
FROM amounts
GROUP BY fleet, gear, year, unit
