"""The queries that follow from a source's declaration. No name in them comes from a user."""

from collections import Counter
from collections.abc import Iterator

import pyarrow as pa

from otolith.schemas.results.data import RECORD_COUNTS
from otolith.schemas.sources import RECORD_SOURCES, SOURCES, Source
from otolith.warehouse.database import identifier
from otolith.warehouse.inputs.models import SqlModel
from otolith.warehouse.inputs.settings.records import provider_of
from otolith.warehouse.inputs.workspace import Workspace


def duplicates(work: Workspace) -> Iterator[SqlModel]:
    """For each source with several files. `otolith ingest` has compared those in the lake."""
    files = Counter(delivery.source.name for delivery in work.deliveries)
    for source in RECORD_SOURCES:
        if files[source.name] + (source.name in work.stock.data.ingested) > 1:
            yield SqlModel("duplicates", _duplicates(source))


def _duplicates(source: Source) -> str:
    # Without a key, a record is known by all but its amounts, so that a revised copy shows too.
    known_by = source.key or [each.name for each in source.columns if each.type != "number"]
    identity = ", ".join(map(identifier, known_by))
    year = _year(source)
    return f"""
        WITH suspects AS (
            SELECT hash({identity}) AS identity FROM raw.{source.name}
            GROUP BY ALL HAVING min(hash(delivery_id)) < max(hash(delivery_id))
        ),
        repeated AS (
            SELECT any_value({year}) AS year, min({{file: file, row: file_row}}) AS earlier,
                max({{file: file, row: file_row}}) AS later
            FROM raw.{source.name}
            WHERE hash({identity}) IN (FROM suspects)
            GROUP BY {identity} HAVING min(delivery_id) < max(delivery_id)
        )
        SELECT 'duplicates' AS check_name, later.file AS subject, year, count(*) AS score,
            format(
                'Row {{}} is the same record as row {{}} of {{}}, so it would count twice. List '
                    || 'only the later delivery, or take the overlap out of one.',
                min(later.row), arg_min(earlier.row, later.row), earlier.file
            ) AS message
        FROM repeated
        GROUP BY later.file, earlier.file, year"""


def record_counts(work: Workspace) -> pa.Table:
    held = [source for source in SOURCES.values() if work.stock.data.has(source.name)]
    queries = [_counts(source) for source in held if _year(source) and source.name != "biology"]
    if not queries:
        return RECORD_COUNTS.from_rows([])
    return work.fetch(" UNION ALL ".join(queries), RECORD_COUNTS)


def _counts(source: Source) -> str:
    subject, condition = "NULL::VARCHAR", "true"
    if coverage := source.coverage:
        column = identifier(coverage.subject)
        if source not in RECORD_SOURCES:
            subject = column
        elif not coverage.all_subjects:
            provider = provider_of(source)
            codes = f"SELECT species_code FROM setting_species WHERE provider = '{provider}'"
            condition = f"{column} IN ({codes})"
    return f"""
        SELECT '{source.name}' AS source, {subject} AS subject, {_year(source)} AS year,
            count(*) AS records
        FROM raw.{source.name} WHERE {condition} AND {_year(source)} IS NOT NULL GROUP BY ALL"""


def _year(source: Source) -> str:
    """Empty for a source without years."""
    parts = [column.name for column in source.columns if column.name == "year"]
    if source.coverage and source.coverage.date:
        parts.append(f"year({identifier(source.coverage.date)})")
    return f"coalesce({', '.join(parts)})" if parts else ""
