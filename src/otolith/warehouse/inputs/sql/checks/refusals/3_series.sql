{{ model(
    grain="a problem with a setting, or with a file from one row on",
    key=["setting", "file", "file_row", "value", "remedy"],
) }}
-- Series and records that do not meet, and units that cannot be converted.
SELECT file, min(file_row) AS file_row, 'fleet' AS "column", fleet AS value,
    CASE
        WHEN series.source IS NULL THEN format(
            'The stock file gives this fleet no {0}. Add `{0}` to it, so that these rows count.', kind
        )
        ELSE format(
            'The fleet takes its {} from source {}, so these rows would be lost. If that source '
                || 'holds the same catch, remove them. If not, give them a fleet of their own.',
            kind, series.source
        )
    END AS remedy
FROM rule_removal_records AS records
LEFT JOIN setting_series AS series USING (fleet, kind)
WHERE fleet IS NOT NULL AND series.source IS DISTINCT FROM records.source
GROUP BY ALL

UNION ALL BY NAME

SELECT format('fleets.{}.landings.gears', fleet) AS setting,
    format('No landings by gear are of ''{}''.', gear) AS remedy, gear AS value,
    (SELECT list(DISTINCT named) FROM rule_removal_records WHERE source = 'commercial') AS choices
FROM setting_gears
WHERE NOT is_group
    AND gear NOT IN (SELECT named FROM rule_removal_records WHERE source = 'commercial')

UNION ALL BY NAME

SELECT format('fleets.{}.{}.source', fleet, kind) AS setting,
    'No records are of this series. Check its gears or modes, and the species codes and area '
        || 'under `records`.' AS remedy
FROM setting_series
ANTI JOIN rule_removal_records USING (fleet, kind, source)
WHERE source <> 'summary' AND EXISTS (FROM setting_records)

UNION ALL BY NAME

SELECT file, min(file_row) AS file_row, 'unit' AS "column", unit AS value,
    format('The {} of {} are fitted in {}. ', kind, fleet, series_unit) || CASE
        WHEN needs_mean_weight THEN 'Numbers and weight cannot be converted without mean weights: '
            || 'give the whole series in one of them, and set its `unit` to match. If the file is '
            || 'a wide table of mixed units, list it once for each fleet, with that fleet''s unit.'
        ELSE 'To convert between whole and gutted weight, set `whole_per_gutted` in the stock file.'
    END AS remedy
FROM rule_converted_removals
WHERE factor IS NULL
GROUP BY ALL
