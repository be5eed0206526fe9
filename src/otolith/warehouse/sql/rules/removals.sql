-- Each year's amount with its CV: that of the stock file if it sets one, or else the data's.
SELECT removals.* REPLACE (
    CASE
        WHEN cvs.fleet IS NULL THEN removals.cv
        WHEN cvs.next_cv IS NULL THEN cvs.cv
        ELSE on_line(removals.year, cvs.first_year, cvs.cv, cvs.next_year, cvs.next_cv)
    END AS cv
)
FROM rule_yearly_removals AS removals
LEFT JOIN setting_cvs AS cvs ON cvs.fleet = removals.fleet AND cvs.kind = removals.kind
    AND removals.year >= cvs.first_year AND removals.year < cvs.next_year
