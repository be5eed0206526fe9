{{ model(
    grain="the landings of a gear group in a state and year",
    key=["year", "state", "gear"],
) }}
-- Commercial landings in numbers, by the mean weight of TIP's fish. A fish that was only measured
-- has the weight of its length.
WITH sampled AS (
    SELECT year, state, gear, sum(fish) AS fish, sum(kg) AS kg
    FROM rule_sample_totals
    WHERE sector = 'commercial' AND is_random AND has_weight
    GROUP BY ALL
),

means AS (
    SELECT year, state, gear, kg / fish AS mean_kg
    FROM sampled, setting_commercial_weights
    WHERE fish >= min_fish
),

pooled AS (
    SELECT gear, year, grouping(gear, year) AS coarseness, sum(kg) / sum(fish) AS mean_kg
    FROM sampled, setting_commercial_weights
    GROUP BY ROLLUP (gear, year)
    HAVING sum(fish) >= any_value(min_fish)
),

weighed AS (
    SELECT landings.year, state, gear, whole_lb, is_unknown, file, file_row, coalesce(
        any_value(means.mean_kg) FILTER (means.year = landings.year),
        (any_value(means.mean_kg) FILTER (means.year = landings.year - 1)
            + any_value(means.mean_kg) FILTER (means.year = landings.year + 1)) / 2,
        avg(means.mean_kg)
    ) AS state_mean_kg
    FROM rule_commercial_landings AS landings
    LEFT JOIN means USING (state, gear)
    GROUP BY ALL
)

SELECT year, state, gear, whole_lb, is_unknown, file, file_row,
    whole_lb * 0.45359237 / coalesce(state_mean_kg, (
        SELECT arg_min(mean_kg, coarseness) FROM pooled
        WHERE coalesce(pooled.gear = weighed.gear, true)
            AND coalesce(pooled.year = weighed.year, true)
    )) AS fish
FROM weighed
