{{ model(
    grain="a series",
    key=["subject"],
) }}
-- A whole series in the wrong unit is out of scale with the stock's other series.
WITH yearly AS (
    SELECT fleet, kind, unit, year, sum(value * size * if(counts_fish, usual_kg, 1)) AS kg
    FROM rule_removals
    JOIN setting_units USING (unit)
    CROSS JOIN setting_usual_fish
    GROUP BY ALL
),

peaks AS (
    SELECT fleet, kind, unit, quantile_cont(kg, 0.9) AS kg FROM yearly WHERE kg > 0 GROUP BY ALL
),

compared AS (
    SELECT own.fleet, own.kind, own.unit, own.kg / max(other.kg) AS rise,
        -- Releases can be as few as they like.
        if(own.kind = 'landings', min(other.kg) FILTER (other.kind = 'landings') / own.kg, 0) AS fall
    FROM peaks AS own
    JOIN peaks AS other ON (own.fleet, own.kind) <> (other.fleet, other.kind)
    GROUP BY own.fleet, own.kind, own.unit, own.kg
    HAVING bool_or(other.kind = 'landings')
)

SELECT 'unit_slip' AS check_name, fleet || ' ' || kind AS subject, NULL::BIGINT AS year,
    greatest(rise, fall) AS score,
    format(
        'By weight, the series is about {} times {} than any other. Check that it is in {}.',
        brief(score), if(rise > fall, 'larger', 'smaller'), unit
    ) AS message
FROM compared
