{{ model(
    grain="a gear's discards in a year",
    key=["named", "year"],
) }}
-- The logbooks' discards of each gear that a fleet takes.
SELECT fleet, kind, source, gear AS named, if(is_by_gear, gear, NULL) AS gear, year, 'fish' AS unit,
    sum(released_fish) AS known_value, sum_if_known(released_fish) AS value,
    min(origin).file AS file, min(origin).row AS file_row,
    format(
        'No {} trip reported discards. Set records.logbook.borrow, or `since` if there were '
            || 'none yet',
        any_value(gear)
    ) AS gap_remedy
FROM rule_logbook_discards
JOIN setting_discard_gears USING (gear)
JOIN setting_series USING (fleet)
WHERE kind = 'discards'
GROUP BY ALL
