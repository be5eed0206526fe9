{{ model(
    grain="the records of a file's year that one earlier file has too",
    key=["source_place", "subject", "year", "earlier_file"],
) }}
-- Records that two files of a source both have. `otolith ingest` has compared those in the lake.
-- Without a key, a record is known by all but its amounts, so that a revised copy shows too.
WITH repeated AS (
    SELECT 0 AS source_place, NULL::BIGINT AS year, {file: '', row: 0::BIGINT} AS earlier,
        {file: '', row: 0::BIGINT} AS later
    WHERE false
    {% for source in record_sources if files(source.name) > 1 %}
    UNION ALL
    SELECT {{ loop.index }}, any_value({{ year_of(source) }}),
        min({file: file, row: file_row}), max({file: file, row: file_row})
    FROM raw.{{ source.name }}
    WHERE hash({{ identity_of(source) }}) IN (
        SELECT hash({{ identity_of(source) }}) FROM raw.{{ source.name }}
        GROUP BY ALL HAVING min(hash(delivery_id)) < max(hash(delivery_id))
    )
    GROUP BY {{ identity_of(source) }} HAVING min(delivery_id) < max(delivery_id)
    {% endfor %}
)

SELECT source_place, 'duplicates' AS check_name, later.file AS subject, year, count(*) AS score,
    format(
        'Row {} is the same record as row {} of {}, so it would count twice. List '
            || 'only the later delivery, or take the overlap out of one.',
        min(later.row), arg_min(earlier.row, later.row), earlier.file
    ) AS message,
    earlier.file AS earlier_file
FROM repeated
GROUP BY source_place, later.file, earlier.file, year
