{{ model(
    grain="one year's composition",
    key=["subject", "year"],
) }}
-- A composition that is another year's or another fleet's, bin for bin.
WITH shapes AS (
    SELECT concat_ws(' ', fleet, nullif(kind, 'survey'), measure || 's') AS subject, year,
        list((bin, proportion) ORDER BY bin) AS shape
    FROM rule_composition_bins
    WHERE proportion > 0
    GROUP BY fleet, kind, measure, year
    -- Samples of a few fish can be alike by chance.
    HAVING count(*) >= 5
)

SELECT 'copied_values' AS check_name, subject, year, (row_number() OVER same > 1)::INT AS score,
    format(
        'The composition of {} is that of {} in {}, bin for bin. Check that it was not pasted twice.',
        year, first(subject) OVER same, first(year) OVER same
    ) AS message
FROM shapes
WINDOW same AS (PARTITION BY shape ORDER BY year, subject)
