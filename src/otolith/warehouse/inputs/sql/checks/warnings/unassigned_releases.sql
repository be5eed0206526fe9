{{ model(
    grain="a gear or mode in a year",
    key=["subject", "year"],
    needs=["setting_release_sources"],
) }}
-- Released fish of a gear or mode that no fleet discards, where others of their source are taken.
-- A fleet whose discards come from a summary table is taken to have them there.
WITH released AS (
    SELECT NULL::VARCHAR AS source, NULL::VARCHAR AS part, NULL::VARCHAR AS fleet, NULL::BIGINT AS year,
        NULL::DOUBLE AS fish, NULL::BOOLEAN AS is_taken
    WHERE false
    {% if has_rows("setting_recreational") %}
    UNION ALL SELECT 'recreational', 'mode ' || mode, coalesce(fleet, mode), year, released_fish,
        mode IN (SELECT mode FROM setting_modes WHERE kind = 'discards')
    FROM rule_recreational_fates
    {% endif %}
    {% if has_rows("setting_logbook") %}
    UNION ALL SELECT 'logbook', 'gear ' || gear, coalesce(fleet, gear), year, released_fish,
        gear IN (SELECT gear FROM setting_discard_gears)
    FROM rule_logbook_discards LEFT JOIN setting_gears USING (gear)
    {% endif %}
),

shares AS (
    SELECT source, part, year, is_taken OR lower(fleet) IN (
            SELECT lower(fleet) FROM setting_series WHERE kind = 'discards' AND source = 'summary'
        ) AS is_counted,
        fish / sum(fish) OVER (PARTITION BY source, year) AS share
    FROM released, setting_stock
    WHERE fish > 0 AND year BETWEEN first_year AND last_year
        AND source IN (SELECT source FROM setting_release_sources)
)

SELECT 'unassigned' AS check_name, format('{} releases of {}', source, part) AS subject, year,
    sum(share) AS score,
    format(
        '{:.0f}% of the fish released in {} are in no fleet''s discards, so none of them die in the '
            || 'model. Give their fleet `discards`, or add them to the `{}s` of another''s.',
        100 * score, year, split_part(part, ' ', 1)
    ) AS message
FROM shares
WHERE NOT is_counted
GROUP BY source, part, year
