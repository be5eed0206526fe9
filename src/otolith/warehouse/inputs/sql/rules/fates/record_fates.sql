{{ model(
    grain="the records of a source, fleet and year that have one fate",
    key=["source", "fleet", "year", "fate"],
) }}
-- What becomes of the providers' records that the rules read. `amount` is in pounds, fish or trips,
-- and `fleet` is the one that takes the record or would have.
WITH fates AS (
    SELECT NULL::VARCHAR AS source, NULL::VARCHAR AS fleet, NULL::BIGINT AS year,
        NULL::VARCHAR AS fate, NULL::DOUBLE AS amount
    WHERE false
    {% if has_rows("setting_commercial") %}
    UNION ALL SELECT source, fleet, year, fate, amount FROM rule_dealer_fates
    {% endif %}
    {% if has_rows("setting_recreational") %}
    UNION ALL SELECT source, fleet, year, fate, amount FROM rule_recreational_fates
    {% endif %}
    {% if has_rows("setting_logbook") %}
    UNION ALL SELECT source, fleet, year, fate, amount FROM rule_logbook_fates
    {% endif %}
    {% if has_rows("setting_read_samples") %}
    UNION ALL SELECT source, fleet, year, fate, amount FROM rule_sample_fates
    {% endif %}
)

SELECT source, fleet, year, fate, sum(amount) AS amount
FROM fates
GROUP BY ALL
