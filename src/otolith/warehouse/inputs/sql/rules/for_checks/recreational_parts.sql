{{ model(
    grain="a state, mode or wave of a source in a year",
    key=["check_name", "source", "part", "year"],
) }}
-- Recreational catch by state and by mode, and MRIP's by state and wave. Anglers who were interviewed
-- and caught nothing are not missing, nor is a wave that the stock file fills.
WITH by_state AS (
    SELECT source, year, state, wave, sum((landed_fish + coalesce(released_fish, 0)) * share) AS fish
    FROM rule_recreational_records
    WHERE share > 0
    GROUP BY ALL
    UNION ALL
    SELECT DISTINCT 'mrip_catch', year, state, wave, 0
    FROM rule_mrip_strata AS strata, setting_records AS area_of
    WHERE on_coast(state, strata.coast, area_of.coast)
    UNION ALL
    SELECT DISTINCT source, year, state, wave, 0 FROM rule_recreational_catch WHERE is_filled
),

modes AS (
    SELECT raw_table AS source, mode, year, sum((landed_fish + coalesce(released_fish, 0)) * share) AS fish
    FROM rule_recreational_records
    WHERE share > 0
    GROUP BY ALL
),

surveyed_modes AS (
    SELECT mode, year FROM modes
    UNION SELECT mode, year FROM staging.recreational_interviews
),

waves AS (
    SELECT source, year, state, wave, fish
    FROM by_state
    WHERE source <> 'headboat' AND wave IS NOT NULL
)

SELECT 'missing_state' AS check_name, source, state AS part, year, sum(fish) AS amount,
    source = 'headboat' AS is_census, source <> 'headboat' AS is_explained
FROM by_state
WHERE state IS NOT NULL
GROUP BY ALL

UNION ALL

SELECT 'missing_mode', source, mode, year, sum(fish), false, true
FROM (
    SELECT source, mode, year, fish FROM modes
    UNION ALL
    -- Another source may have the mode in that year, perhaps within another.
    SELECT source, own.mode, year, 0
    FROM (SELECT DISTINCT source, mode FROM modes) AS own
    JOIN surveyed_modes AS surveyed ON modes_overlap(own.mode, surveyed.mode)
)
GROUP BY source, mode, year

UNION ALL

SELECT 'missing_wave', source, concat_ws(' ', state, 'wave', wave), year, sum(fish), false, true
FROM waves
GROUP BY ALL

UNION ALL

-- A state that is missing altogether is reported once.
SELECT 'missing_wave', source, concat_ws(' ', state, 'wave', wave), year, 0, false, true
FROM (SELECT DISTINCT source, state, wave FROM waves)
JOIN (SELECT DISTINCT source, year FROM waves) USING (source)
ANTI JOIN waves USING (source, state, year)
WHERE state IS NOT NULL
