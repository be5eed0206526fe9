{{ model(
    grain="a name in a file",
    key=["file", "column", "value", "choices"],
) }}
-- Data that belong to nothing in the stock file would be left out unseen.
WITH strays AS (
    SELECT file, file_row, named, source = 'commercial' AS is_gear, false AS may_be_survey
    FROM rule_removal_records
    WHERE fleet IS NULL AND (source = 'summary' OR value IS DISTINCT FROM 0)
    UNION ALL
    SELECT file, file_row, named, false, true FROM rule_indices WHERE fleet IS NULL
    UNION ALL
    SELECT file, file_row, named, false, true FROM rule_composition_bins WHERE fleet IS NULL
)

SELECT file, min(file_row) AS file_row, if(is_gear, 'gear', 'fleet') AS "column", named AS value,
    CASE
        WHEN is_gear THEN 'No fleet takes this gear, so its landings would be lost. '
            || 'Add it to the `gears` of a fleet whose landings have `source: commercial`.' || if(
                named = 'unknown',
                ' The gear of these records is blank, or its column was not found: if the file has '
                    || 'one, give its heading under `columns` instead.',
                ''
            )
        ELSE 'The stock file has no such fleet. Add it there, or correct the name.'
    END AS remedy,
    CASE WHEN NOT is_gear THEN if(may_be_survey, fleets || surveys, fleets) END AS choices
FROM strays, setting_stock
GROUP BY ALL
