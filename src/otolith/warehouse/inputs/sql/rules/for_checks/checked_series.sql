{{ model(
    grain="an amount in a year",
    key=["what", "subject", "year"],
) }}
-- Yearly amounts that should not leap: `what` is a catch, an index, a part of a source or a price.
WITH parts AS (
    SELECT check_name, source, part, year, amount,
        amount / sum(amount) OVER (PARTITION BY check_name, source, year) AS share
    FROM rule_checked_parts
    WHERE is_census AND amount > 0
)

SELECT 'catch' AS what, concat_ws(' ', fleet, kind, gear) AS subject, year, value FROM rule_removals
UNION ALL
SELECT 'index', fleet || ' index', year, value FROM rule_indices
UNION ALL
SELECT 'part', source || ' ' || part, year, amount
FROM parts
-- A minor gear or state comes and goes by large factors.
QUALIFY median(share) OVER (PARTITION BY check_name, source, part) > 0.05
{% if has_rows("setting_commercial") %}
UNION ALL
SELECT what, subject, year, value FROM rule_checked_prices
{% endif %}
