{{ model(
    grain="a row of rule_recreational_counts",
    key=["catch_id"],
) }}
-- For each part of the catch, the mean weight from the finest pool with enough weighed fish.
-- Area, wave, mode, state, year and coast are dropped in that order.
WITH fish AS (
    SELECT coast, year, state, mode, wave, area, fish, kg, kg_squares
    FROM rule_sample_totals
    WHERE source IN ('mrip_size', 'headboat_samples') AND is_random AND is_weighed
),

levels AS (
    SELECT unnest(range(7)) AS kept_factors
),

donors AS (
    SELECT weight_pool(kept_factors, coast, year, state, mode, wave, area) AS donor,
        sum(kg) / sum(fish) AS mean_kg,
        greatest(sum(kg_squares) - sum(kg) * mean_kg, 0) / greatest(sum(fish) - 1, 1) / sum(fish)
            AS mean_kg_variance
    FROM fish, levels, setting_recreational
    GROUP BY donor
    HAVING sum(fish) >= any_value(min_fish)
),

candidates AS (
    SELECT catch_id, kept_factors,
        weight_pool(kept_factors, coast, year, state, mode, wave, area) AS donor
    FROM rule_recreational_counts, levels
)

SELECT catch_id, donor, mean_kg, mean_kg_variance
FROM candidates
JOIN donors USING (donor)
QUALIFY kept_factors = max(kept_factors) OVER (PARTITION BY catch_id)
