{{ model(
    grain="a row of rule_sample_tallies",
    key=["source", "file", "file_row"],
) }}
-- The stock's sampled fish that a code or a blank leaves in doubt, where the stock needs that column.
WITH doubts AS (
    SELECT source, file, file_row, year, records, doubt, is_chosen, is_disabled,
        split_part(doubt, ' ', 1) AS column_name, doubt[len(column_name) + 2:] AS value,
        bool_or(has_length_types) OVER (PARTITION BY file) AS is_file_typed
    FROM rule_sample_tallies
)

SELECT source, file, file_row, year, column_name, value, records,
    CASE
        WHEN column_name = 'county' THEN 'Florida has two coasts, and nothing tells which is theirs. '
            || if(
                source = 'tip',
                'Set records.samples.tip_areas, or name a county''s coast with `codes`, as in '
                    || '`county: {MONROE: FLE}`, or list it in records.samples.border_counties. ',
                if(source = 'headboat_samples', 'Set records.recreational.headboat_areas. ', '')
            ) || 'If all of a file''s fish are from one coast, `codes` can make the state FLE or FLW.'
        WHEN column_name = 'wp_size' THEN 'Ask NOAA for their weights.'
        WHEN column_name = 'gear' THEN 'List it under `tip` in a group of records.gears.'
        WHEN doubt = 'length_type ' THEN 'Fill it in if they were measured otherwise.'
        WHEN value IN ('curved_fork', 'carapace')
            THEN 'Give its conversion under records.samples.length_from.'
        ELSE 'This code is not known. Say what it means with `codes`.'
    END AS remedy,
    CASE
        WHEN column_name IN ('county', 'state', 'is_disabled') THEN 'are left out'
        WHEN column_name IN ('mode', 'mode_fx', 'wp_size') THEN 'count in no composition'
        WHEN column_name = 'gear' THEN 'count as the gear `other`'
        WHEN column_name = 'condition' THEN 'count as not weighed'
        WHEN column_name = 'mature' THEN 'count as of unknown maturity'
        WHEN doubt = 'length_type ' THEN 'are taken to have the model''s type of length'
        WHEN column_name = 'length_type' THEN 'count as not measured'
        ELSE 'count as not random'
    END AS outcome
FROM doubts
WHERE doubt IS NOT NULL AND is_chosen AND (NOT is_disabled OR column_name = 'is_disabled') AND CASE
    WHEN doubt = 'length_type ' THEN is_file_typed
    WHEN column_name = 'mature' THEN 'life_history' IN (SELECT use FROM setting_sample_uses)
    WHEN column_name = 'wp_size' THEN 'compositions' IN (SELECT use FROM setting_sample_uses)
    ELSE true
END
