{{ model(
    grain="a month of a source's year",
    key=["source", "year", "month"],
) }}
-- The stock's amount in each month of a census. A month with other species alone has 0, and a
-- record of a whole year has no month.
WITH records AS (
    SELECT NULL::VARCHAR AS source, NULL::BIGINT AS year, NULL::BIGINT AS month,
        NULL::VARCHAR AS species, NULL::DOUBLE AS amount
    WHERE false
    {% if has_rows("setting_commercial") %}
    UNION ALL SELECT 'als', year, nullif(month, 13), species, pounds FROM raw.als
    {% endif %}
    {% if has_rows("setting_recreational") %}
    UNION ALL SELECT 'headboat', year, month, species, landed FROM raw.headboat
    {% endif %}
    {% if has_rows("setting_logbook") %}
    UNION ALL SELECT 'logbook', coalesce(year, year(landed)), month(landed), species, 1
    FROM raw.logbook
    {% endif %}
),

totals AS (
    SELECT source, year, month, species, sum(amount) AS amount, count(*) AS records
    FROM records
    GROUP BY ALL
)

SELECT source, year, month, coalesce(sum(amount) FILTER (species_code IS NOT NULL), 0) AS amount,
    sum(records) AS records
FROM totals
LEFT JOIN setting_species ON (provider, species_code) = (source, species)
GROUP BY ALL
