{{ model(
    grain="a year of MRIP's landings or releases",
    key=["subject", "year"],
    needs=["setting_recreational"],
) }}
-- A year's MRIP catch that is over twice the other years' median, and rests on one interview.
WITH interviews AS (
    SELECT year, interview, min(file) AS file, min(file_row) AS file_row,
        unnest(['landings', 'releases']) AS kind,
        unnest([sum(landed_fish * share), sum(released_fish * share)]) AS fish
    FROM rule_recreational_records
    WHERE source = 'mrip_catch' AND share > 0
    GROUP BY year, interview
),

years AS (
    SELECT kind, year, sum(fish) AS total,
        max({fish: fish, interview: interview, file: file, row: file_row}) AS largest
    FROM interviews
    WHERE fish > 0
    GROUP BY ALL
)

SELECT 'one_interview' AS check_name, 'mrip_catch ' || kind AS subject, year,
    largest.fish / total AS score,
    format(
        'Interview {} ({}, row {}) stands for {} of the {} fish of {}. Ask whether it is right; '
            || '`smooth` can replace the year.',
        largest.interview, largest.file, largest.row, brief(largest.fish), brief(total), year
    ) AS message
FROM years
QUALIFY total > 2 * coalesce(median(total) OVER (
    PARTITION BY kind ROWS BETWEEN UNBOUNDED PRECEDING AND UNBOUNDED FOLLOWING EXCLUDE CURRENT ROW
), 0)
