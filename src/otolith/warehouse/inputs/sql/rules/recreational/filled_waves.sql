{{ model(
    grain="the catch of a mode and area in a state's wave that is filled",
    key=["source", "year", "wave", "state", "coast", "mode", "area"],
) }}
-- Waves that MRIP did not sample. For each mode and area, the wave's catch in the reference years
-- is scaled as the year's other waves are to theirs. Where they had none, it is the wave's mean.
WITH measures AS (
    SELECT source, year, wave, state, coast, mode, area, file, file_row,
        unnest(['landed_fish', 'released_fish', 'stated_kg', 'unweighed_fish']) AS measure,
        unnest([landed_fish, released_fish, stated_kg, unweighed_fish]) AS amount
    FROM rule_sampled_waves
    WHERE source <> 'headboat'
),

scoped AS (
    SELECT place, rules.year, rules.wave, source, state, coast, mode, area, measure, amount, file,
        file_row, is_by_ratio, from_last_year - from_first_year + 1 AS reference_years,
        CASE
            WHEN measures.wave = rules.wave AND measures.year <> rules.year THEN 'usual'
            WHEN NOT list_contains(other_waves, measures.wave) THEN NULL
            WHEN measures.year = rules.year THEN 'others'
            WHEN measures.wave IS NOT NULL THEN 'usual_others'
        END AS part
    FROM measures
    JOIN setting_missing_waves AS rules ON among(state, states)
        AND (measures.year = rules.year OR measures.year BETWEEN from_first_year AND from_last_year)
),

-- Weights follow the numbers landed.
scales AS (
    SELECT place, mode, area, measure = 'released_fish' AS is_released,
        if(
            any_value(is_by_ratio) AND sum(amount) FILTER (part = 'usual_others') > 0,
            coalesce(sum(amount) FILTER (part = 'others'), 0)
                / sum(amount) FILTER (part = 'usual_others'),
            1 / any_value(reference_years)
        ) AS scale
    FROM scoped
    WHERE measure IN ('landed_fish', 'released_fish')
    GROUP BY ALL
),

filled AS (
    SELECT source, year, wave, state, coast, scoped.mode, scoped.area, measure, file, file_row,
        amount * scale AS scaled
    FROM scoped
    JOIN scales ON scales.place = scoped.place AND scales.mode = scoped.mode
        AND scales.area IS NOT DISTINCT FROM scoped.area
        AND is_released = (measure = 'released_fish')
    WHERE part = 'usual'
)

SELECT source, year, wave, state, coast, mode, area,
    sum_if_known(if(measure = 'landed_fish', scaled, 0)) AS landed_fish,
    sum_if_known(if(measure = 'released_fish', scaled, 0)) AS released_fish,
    sum_if_known(if(measure = 'stated_kg', scaled, 0)) AS stated_kg,
    sum_if_known(if(measure = 'unweighed_fish', scaled, 0)) AS unweighed_fish,
    min(file) AS file, arg_min(file_row, (file, file_row)) AS file_row
FROM filled
GROUP BY ALL
