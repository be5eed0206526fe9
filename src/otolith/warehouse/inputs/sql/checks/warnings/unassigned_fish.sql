{{ model(
    grain="a source's gear or mode in a year",
    key=["subject", "year"],
    needs=["setting_read_samples", "setting_compositions"],
) }}
-- Sampled fish of a gear or mode that no fleet is known by. A few in a year are usual.
WITH years AS (
    SELECT source, year, sum(amount) AS fish
    FROM rule_sample_fates
    WHERE fate NOT IN ('other_coast', 'other_area', 'other_calibration')
    GROUP BY ALL
)

SELECT 'unassigned' AS check_name, source || ' ' || place AS subject, year,
    sum(amount) / fish AS score,
    format(
        '{:.0f}% of the fish sampled in {} are in no composition, since no fleet takes their {}{}. {}',
        100 * score, year, split_part(place, ' ', 1),
        coalesce(', such as ' || arg_max(gear_code, (amount, gear_code)), ''),
        if(
            place LIKE 'gear %',
            'Add the group to a composition''s `gears`, or give the file''s gear its right code with '
                || '`codes`.',
            'Add it to a composition''s `modes`, or name it with `codes`.'
        )
    ) AS message
FROM rule_sample_fates
JOIN years USING (source, year)
WHERE fate = 'unassigned'
GROUP BY source, place, year, fish
HAVING sum(amount) >= 5
