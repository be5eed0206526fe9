{{ model(
    grain="a source's year",
    key=["subject", "year"],
    needs=["setting_ruled_sources"],
) }}
-- Months without a record of any species, scored by their least share in the two years on either
-- side. A season that closes for good is then no gap, since the years after it lack them too.
WITH years AS (
    SELECT source, year, list(month) AS months, sum(amount) AS total
    FROM rule_monthly_amounts
    GROUP BY ALL
    HAVING count(month) = count(*) AND total > 0
),

shares AS (
    SELECT source, own.year, own.months,
        coalesce(sum(amount) FILTER (month NOT IN own.months), 0) / other.total AS share,
        sum(records) FILTER (month NOT IN own.months) AS records
    FROM years AS own
    JOIN years AS other USING (source)
    JOIN rule_monthly_amounts AS amounts USING (source)
    WHERE abs(other.year - own.year) IN (1, 2) AND amounts.year = other.year
    GROUP BY source, own.year, own.months, other.year, other.total
)

SELECT 'missing_month' AS check_name, source AS subject, year, min(share) AS score,
    format(
        '{} has no record of months {} in {}, though they give {:.0f}% or more of the nearest years'' '
            || 'total. Look for a lost file or an unfinished year.',
        source, array_to_string(list_filter(range(1, 13), lambda month: month NOT IN months), ', '),
        year, 100 * score
    ) AS message
FROM shares
SEMI JOIN (SELECT source, year FROM rule_record_fates WHERE fate = 'used') USING (source, year)
GROUP BY source, year, months
-- Where records are few, a month or two is empty by chance.
HAVING count(*) > 1 AND (min(records) >= 10 OR score > 1 / 3)
