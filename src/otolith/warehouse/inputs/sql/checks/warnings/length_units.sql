{{ model(
    grain="a year of a composition or a source",
    key=["subject", "year"],
) }}
-- Lengths in centimetres or inches, or ten times too large, against the growth curve.
WITH means AS (
    SELECT concat_ws(' ', fleet, nullif(kind, 'survey'), 'lengths') AS subject, year,
        weighted_avg(bin, proportion) AS mean_mm
    FROM rule_composition_bins
    WHERE measure = 'length' AND proportion > 0
    GROUP BY fleet, kind, year
    {% if has_rows("setting_sample_sources") %}
    UNION ALL
    SELECT source, year, length_mm FROM rule_median_lengths
    {% endif %}
)

SELECT 'length_units' AS check_name, subject, year,
    greatest(linf_mm / mean_mm, mean_mm / linf_mm) AS score,
    format(
        'The fish of {} are about {} mm long, and the asymptotic length is {} mm. Check that the '
            || 'lengths are in millimetres.',
        year, brief(mean_mm), brief(linf_mm)
    ) AS message
FROM means, setting_usual_fish
WHERE mean_mm > 0 AND linf_mm IS NOT NULL
