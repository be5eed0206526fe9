{{ model(
    grain="a source's records in a year, by series if it is a summary table",
    key=["source", "subject", "year"],
) }}
-- The number of records in each year. Of a provider's, only the stock's species count, unless
-- every trip tells something.
SELECT NULL::VARCHAR AS source, NULL::VARCHAR AS subject, NULL::BIGINT AS year,
    NULL::BIGINT AS records
WHERE false
{% for source in sources if files(source.name) and year_of(source) and source.name != "biology" %}
{% set is_by_series = source.coverage and source not in record_sources %}
UNION ALL
SELECT {{ source.name | text }},
    {{ source.coverage.subject | name if is_by_series else "NULL::VARCHAR" }},
    {{ year_of(source) }}, count(*)
FROM raw.{{ source.name }}
WHERE {{ year_of(source) }} IS NOT NULL
    {% if source.coverage and not is_by_series and not source.coverage.all_subjects %}
    AND {{ source.coverage.subject | name }} IN (
        SELECT species_code FROM setting_species WHERE provider = {{ provider_of(source) | text }}
    )
    {% endif %}
GROUP BY ALL
{% endfor %}
