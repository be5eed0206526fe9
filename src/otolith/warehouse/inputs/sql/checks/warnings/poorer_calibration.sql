{{ model(
    grain="a source's year",
    key=["subject", "year"],
    needs=["setting_recreational"],
) }}
-- A mode and year whose catch is only in a calibration that the stock file passes over.
WITH lost AS (
    SELECT year, mode, min(source) FILTER (fate = 'other_calibration') AS source
    FROM rule_recreational_fates, setting_stock
    WHERE year BETWEEN first_year AND last_year
    GROUP BY year, mode
    HAVING sum(amount) FILTER (fate = 'other_calibration') > 0
        AND NOT bool_or(fate IN ('used', 'headboat_overlap', 'other_source', 'other_survey'))
)

SELECT 'mostly_removed' AS check_name, source || ' by calibration' AS subject, year, 1 AS score,
    format(
        'In {}, the catch of the mode {} is only in a calibration that is left out. Get it in the '
            || 'one that records.recreational.calibration names.',
        year, string_agg(mode, ' and ' ORDER BY mode)
    ) AS message
FROM lost
-- Calibrations can divide the same anglers into other modes.
WHERE NOT EXISTS (
    FROM rule_recreational_fates AS used
    WHERE fate = 'used' AND used.year = lost.year AND modes_overlap(used.mode, lost.mode)
)
GROUP BY source, year
