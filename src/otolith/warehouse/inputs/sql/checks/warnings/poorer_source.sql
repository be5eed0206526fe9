{{ model(
    grain="a sector's year",
    key=["subject", "year"],
    needs=["setting_source_choices", "setting_ruled_sources"],
) }}
-- Years in which the source that the stock file chooses holds much less than one that it passes over.
WITH held AS (
    SELECT sector, year, fates.source, choice.source AS chosen, fate = 'other_source' AS is_passed_over,
        sum(amount) AS amount
    FROM rule_record_fates AS fates
    JOIN setting_ruled_sources USING (source)
    JOIN setting_source_choices AS choice USING (sector)
    CROSS JOIN setting_stock AS stock
    WHERE fate NOT IN ('other_coast', 'other_area', 'other_calibration', 'other_survey')
        AND amount > 0 AND year BETWEEN choice.first_year AND choice.last_year
        AND year BETWEEN stock.first_year AND stock.last_year
    GROUP BY ALL
)

SELECT 'mostly_removed' AS check_name, sector || ' by choice of source' AS subject, year,
    1 - coalesce(sum(amount) FILTER (NOT is_passed_over), 0) / max(amount) FILTER (is_passed_over)
        AS score,
    format(
        'In {}, {} holds {:.0f}% less of the stock''s catch than {}, which is passed over. Look for '
            || 'a lost file, or choose by year with records.{}.source.',
        year, chosen, 100 * score, arg_max(source, amount) FILTER (is_passed_over), sector
    ) AS message
FROM held
GROUP BY sector, year, chosen
