{{ model(
    grain="the stock",
    key=[],
) }}
-- A length-weight relation for grams or centimetres. Most fish weigh near 1.3e-8 kg a cubic mm of
-- length, and an eel about a tenth of that.
WITH usual AS (
    SELECT usual_mm, usual_kg, 1.3e-8 * usual_mm ** 3 AS due_kg FROM setting_usual_fish
    WHERE usual_mm IS NOT NULL
)

SELECT 'weight_units' AS check_name, 'length_weight' AS subject, NULL::BIGINT AS year,
    greatest(usual_kg / due_kg, due_kg / usual_kg) AS score,
    format(
        'It gives {} kg at {} mm, where most fish weigh about {} kg. Check that `a` is for lengths '
            || 'in millimetres, and that `unit` is that of the weight it gives.',
        brief(usual_kg), brief(usual_mm), brief(due_kg)
    ) AS message
FROM usual
