{{ model(
    grain="a mode in a year",
    key=["subject", "year"],
    needs=["setting_recreational"],
) }}
-- Headboats that both MRIP and their own survey count, in one state and year.
WITH twice AS (
    SELECT year, state, mode, sum(landed_fish * share) AS fish
    FROM rule_recreational_records AS mrip
    SEMI JOIN (
        SELECT year, state FROM rule_recreational_records WHERE source = 'headboat' AND share > 0
    ) AS survey ON mrip.year = survey.year AND coalesce(mrip.state = survey.state, true)
    WHERE source <> 'headboat' AND share > 0
        AND (mode = 'headboat'
            OR (mode = 'for_hire' AND year NOT IN (SELECT year FROM setting_charter_years)))
    GROUP BY ALL
)

SELECT 'overlapping_sources' AS check_name, 'mrip ' || mode AS subject, year, sum(fish) AS score,
    format(
        'MRIP has {} fish of this mode in {}, where the headboat survey counts headboats too. Set '
            || 'records.recreational.{}.',
        brief(sum(fish)), year, if(mode = 'headboat', 'mrip_headboats: remove', 'for_hire')
    ) AS message
FROM twice
GROUP BY mode, year
