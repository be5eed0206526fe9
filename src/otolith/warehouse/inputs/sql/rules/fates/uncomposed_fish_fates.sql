{{ model(
    grain="the records of a row of rule_sample_totals that have one fate",
    key=["source", "file", "file_row", "fate"],
) }}
-- The stock's sampled fish whose gear, mode, project or year is in no composition, and the rows of
-- no fish. A gear or mode is unassigned if its sector has compositions and no fleet is known by it.
WITH totals AS (
    SELECT source, file, file_row, sector, project, gear, gear_code, mode, year,
        is_random, has_weight, is_weighed, fish, records, empty_records,
        hash(source, sector, project, gear, mode, year, state, wave) AS batch,
        coalesce(gear, mode, '') AS part
    FROM rule_sample_totals
),

takers AS (
    SELECT sector, part, project, min(fleet) AS fleet
    FROM (SELECT DISTINCT sector, part, project FROM totals)
    JOIN setting_sampled_catches USING (sector, part)
    WHERE among(project, projects)
    GROUP BY ALL
),

landed AS (
    SELECT gear AS part FROM setting_gears WHERE gear NOT IN ('other', 'unknown')
    UNION SELECT mode FROM setting_modes
    UNION SELECT lower(unnest(fleets)) FROM setting_stock
),

judged AS (
    SELECT source, file, file_row, totals.sector, totals.project, gear, gear_code, mode, year,
        is_random, has_weight, is_weighed, fish, records, empty_records, takers.fleet,
        CASE
            WHEN batch IN (SELECT batch FROM rule_sample_batches) THEN NULL
            WHEN NOT EXISTS (FROM setting_sampled_catches)
                THEN if(is_random, 'no_weight', 'not_random')
            WHEN year < first_year THEN 'earlier_year'
            WHEN year > last_year THEN 'later_year'
            WHEN takers.fleet IS NOT NULL THEN 'composition_years'
            WHEN totals.part IN (SELECT part FROM landed) OR totals.sector = 'survey'
                OR totals.sector NOT IN (SELECT sector FROM setting_sampled_catches)
                THEN 'no_composition'
            ELSE 'unassigned'
        END AS fate
    FROM totals
    LEFT JOIN takers ON takers.sector = totals.sector AND takers.part = totals.part
        AND takers.project IS NOT DISTINCT FROM totals.project
    CROSS JOIN setting_stock
)

SELECT source, file, file_row, fleet, year, fate, records - empty_records AS records, fish AS amount,
    is_random AND (gives_specimens OR CASE
        WHEN sector = 'commercial' THEN gives_numbers AND has_weight
        ELSE gives_weights AND is_weighed
    END) AS is_used_otherwise,
    CASE WHEN fate IN ('no_composition', 'unassigned') THEN CASE sector
        WHEN 'commercial' THEN 'gear ' || gear
        WHEN 'survey' THEN 'project ' || coalesce(project, 'unknown')
        ELSE 'mode ' || coalesce(mode, 'unknown')
    END END AS place,
    CASE WHEN gear = 'other' THEN gear_code END AS gear_code
FROM judged
JOIN setting_read_samples USING (source)
WHERE fate IS NOT NULL
UNION ALL BY NAME
SELECT source, file, file_row, year, 'no_fish' AS fate, empty_records AS records
FROM totals
WHERE empty_records > 0
