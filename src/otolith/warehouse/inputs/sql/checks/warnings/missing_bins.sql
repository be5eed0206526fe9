{{ model(
    grain="a composition",
    key=["subject"],
) }}
-- A bin that no year of a table's composition has, between two that have fish. It is taken as zero.
WITH held AS (
    SELECT fleet, kind, measure, bin, sum(proportion / total * years.sample_size) AS fish
    FROM rule_composition_bins
    JOIN rule_composition_years AS years USING (fleet, kind, measure, year)
    WHERE total > 0
    GROUP BY ALL
),

steps AS (
    SELECT fleet, kind, measure, bin, lead(bin) OVER bins AS next_bin,
        least(fish, lead(fish) OVER bins) AS lesser_fish
    FROM held
    WINDOW bins AS (PARTITION BY fleet, kind, measure ORDER BY bin)
),

gaps AS (
    SELECT fleet, kind, measure, lesser_fish, CASE measure
        WHEN 'age' THEN CASE WHEN next_bin > bin + 1 THEN bin + 1 END
        ELSE (
            SELECT min(midpoint) FROM setting_length_midpoints
            WHERE midpoint > bin + 1e-6 AND midpoint < next_bin - 1e-6
        )
    END AS absent
    FROM steps
)

SELECT 'missing_bin' AS check_name, format('{} {} {}s', fleet, kind, measure) AS subject,
    NULL::BIGINT AS year, max(lesser_fish) AS score,
    format(
        'No year has the bin {:g}, which is taken as zero, though the bins on both sides have fish. '
            || 'Look for a lost column. If no fish was in it, give it with zeros.',
        arg_max(absent, (lesser_fish, -absent))
    ) AS message
FROM gaps
WHERE absent IS NOT NULL
GROUP BY fleet, kind, measure
