{{ model(
    grain="a series' amount in a year",
    key=["fleet", "kind", "gear", "year"],
) }}
-- Each year's amount after all rules, with its CV: that of a back-cast, of the stock file, or else
-- of the data.
WITH versions AS (
    SELECT fleet, kind, gear, year, source, unit, cv, resampling_cv, file, file_row, gap_remedy,
        is_interpolated, value, 1 AS version, NULL::DOUBLE AS own_cv
    FROM rule_yearly_removals
    {% if has_rows("setting_smoothed_years") %}
    UNION ALL BY NAME
    SELECT fleet, kind, gear, year, source, unit, cv, resampling_cv, file, file_row, gap_remedy,
        is_interpolated, value, 2 AS version
    FROM rule_smoothed_years
    {% endif %}
    {% if has_rows("setting_back_casts") %}
    UNION ALL BY NAME
    SELECT fleet, kind, gear, year, source, unit, is_interpolated, value, 3 AS version, own_cv
    FROM rule_back_cast_years
    {% endif %}
),

removals AS (
    SELECT fleet, kind, gear, year, source, unit, cv, resampling_cv, file, file_row, gap_remedy,
        is_interpolated, value, own_cv
    FROM versions
    QUALIFY version = max(version) OVER (PARTITION BY fleet, kind, gear, year)
)

SELECT removals.fleet, removals.kind, gear, year, source, unit, resampling_cv, file, file_row,
    gap_remedy, is_interpolated, value,
    CASE
        WHEN own_cv IS NOT NULL THEN own_cv
        WHEN cvs.fleet IS NULL THEN removals.cv
        WHEN cvs.next_cv IS NULL THEN cvs.cv
        ELSE on_line(removals.year, cvs.first_year, cvs.cv, cvs.next_year, cvs.next_cv)
    END AS cv
FROM removals
LEFT JOIN setting_cvs AS cvs ON cvs.fleet = removals.fleet AND cvs.kind = removals.kind
    AND removals.year >= cvs.first_year AND removals.year < cvs.next_year
