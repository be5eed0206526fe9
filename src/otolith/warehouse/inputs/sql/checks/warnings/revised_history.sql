{{ model(
    grain="a source's total of one measure for a series or species in a year",
    key=["subject", "own_name", "year", "measure"],
) }}
-- Totals of the stock that the latest delivery changed, in years that an earlier one covered.
WITH own AS (
    SELECT source, subject AS own_name, file, year, measure, earlier_total, total,
        provider IS NOT NULL AS is_of_species
    FROM raw.revisions
    LEFT JOIN setting_providers USING (source)
    WHERE provider IS NULL
        OR (provider, subject) IN (SELECT (provider, species_code) FROM setting_species)
),

compared AS (
    -- An index is on any scale, so a factor that all its years share changes nothing.
    SELECT source, own_name, file, year, measure, earlier_total, total, is_of_species,
        total / nullif(earlier_total, 0) AS ratio,
        if(
            source = 'indices' AND count(*) OVER series >= 5, median(ratio) OVER series, 1
        ) AS rescaling
    FROM own
    WINDOW series AS (PARTITION BY source, own_name)
)

SELECT 'revised_history' AS check_name, if(is_of_species, source, source || ' ' || own_name) AS subject,
    year, coalesce(abs(ratio / nullif(rescaling, 0) - 1), 1) AS score,
    format(
        'The total of `{}`{} was {} and is now {}{}.{} Ask the provider what changed.',
        measure, coalesce(' in ' || year, ''), brief(earlier_total), brief(total),
        coalesce(' (' || file || ')', ''),
        CASE
            WHEN abs(greatest(ratio, 1 / ratio) / 2.2046 - 1) < 0.01
                THEN ' That is the factor between pounds and kilograms.'
            WHEN abs(greatest(ratio, 1 / ratio) / 1000 - 1) < 0.01 THEN ' That is a factor of 1,000.'
            ELSE ''
        END
    ) AS message,
    own_name, measure
FROM compared
