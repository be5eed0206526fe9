{{ model(
    grain="the unclassified landings of a gear group in a state and year",
    key=["year", "state", "gear"],
) }}
-- The stock's share of its group's unclassified landings: its share of the classified ones in the
-- same state, gear and year or, where there are none, the mean share of the reference years.
WITH shares AS (
    SELECT year, state, gear, sum(if(role = 'stock', whole_lb, 0)) / sum(whole_lb) AS share
    FROM rule_landings_with_gear
    WHERE role <> 'unclassified'
    GROUP BY ALL
    -- Where a group is not yet recorded by species, nothing is classified.
    HAVING sum(whole_lb) > 0 AND NOT bool_or(is_unknown)
),

means AS (
    SELECT state, gear, grouping(state, gear) AS coarseness,
        avg(share) + any_value(standard_deviations) * coalesce(stddev_samp(share), 0) AS share
    FROM shares
    JOIN setting_unclassified ON year BETWEEN first_year AND last_year
    GROUP BY ROLLUP (state, gear)
),

with_shares AS (
    SELECT year, state, gear, whole_lb, is_unknown, origin, coalesce(shares.share, (
        SELECT arg_min(means.share, coarseness) FROM means
        WHERE coalesce(means.state = landings.state, true)
            AND coalesce(means.gear = landings.gear, true)
    )) AS share
    FROM rule_landings_with_gear AS landings
    LEFT JOIN shares USING (year, state, gear)
    WHERE role = 'unclassified'
)

SELECT year, state, gear, whole_lb * least(share, 1) AS whole_lb, is_unknown, origin,
    share IS NULL AS lacks_share
FROM with_shares
WHERE share IS NULL OR share > 0
