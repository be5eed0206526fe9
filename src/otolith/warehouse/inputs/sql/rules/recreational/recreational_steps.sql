{{ model(
    grain="a series' total in a year after one step",
    key=["fleet", "kind", "year", "step"],
) }}
-- Recreational landings and releases after each rule, for the reconciliation.
WITH records AS (
    SELECT year, mode, raw_table AS source, is_chosen, is_overlap, share, is_own::INTEGER AS own,
        (is_chosen AND is_in_coded_area) IS TRUE AS is_coded_in,
        (is_chosen AND is_in_area) IS TRUE AS is_in, species_share,
        sum(landed_fish) AS landed_fish, sum(released_fish) AS released_fish
    FROM rule_recreational_records
    GROUP BY ALL
),

steps AS (
    SELECT year, mode, landed_fish, released_fish, unnest([
        {step: 1, rule: 'Total in mrip_catch', share: if(source = 'mrip_catch', own, 0)},
        {
            step: 2, rule: 'Total in mrip_estimates',
            share: if(source IN ('mrip_catch', 'mrip_estimates'), own, 0)
        },
        {step: 3, rule: 'Total in mrip_query', share: if(source LIKE 'mrip%', own, 0)},
        {step: 4, rule: 'Total in headboat', share: if(source <> 'genrec', own, 0)},
        {step: 5, rule: 'Total in genrec', share: own},
        {step: 6, rule: 'Choice of source and calibration', share: if(is_chosen, own, 0)},
        {step: 7, rule: 'Stock area', share: if(is_coded_in, own, 0)},
        {step: 8, rule: 'Monroe County', share: if(is_in, own, 0)},
        {step: 9, rule: 'Misidentified species', share: if(is_in, species_share, 0)},
        {
            step: 10, rule: 'Overlap with the headboat survey',
            share: if(is_in AND NOT is_overlap, species_share, 0)
        },
        {step: 11, rule: 'Charter share of for-hire', share: share}
    ], recursive := true)
    FROM records
),

counts AS (
    SELECT year, mode, step, rule, landed_fish * share AS landed, released_fish * share AS released
    FROM steps
    UNION ALL
    SELECT year, mode, 12, 'Missing waves', landed_fish, recorded_released_fish
    FROM rule_recreational_counts
    UNION ALL
    SELECT year, mode, 13, 'Headboat releases by proxy', landed_fish, released_fish
    FROM rule_recreational_counts
)

SELECT fleet, kind, 'recreational' AS sector, year, step, rule, 'fish' AS unit,
    sum(if(kind = 'landings', landed, released)) AS total
FROM counts
CROSS JOIN (VALUES ('landings'), ('discards')) AS kinds(kind)
LEFT JOIN setting_modes USING (kind, mode)
GROUP BY ALL
