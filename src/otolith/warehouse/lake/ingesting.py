"""Putting a provider's delivery into the lake, in place of what it covers."""

import json
from collections.abc import Sequence
from dataclasses import dataclass

import pyarrow as pa

from otolith.schemas.provenance import REVISIONS
from otolith.schemas.sources import Source
from otolith.schemas.words import MOST_SHOWN, quoted
from otolith.warehouse.database import Connection, identifier
from otolith.warehouse.inputs.raw import Entry, current_entries, holds, select_raw
from otolith.warehouse.intake.coverage import covered_by, revised_totals
from otolith.warehouse.intake.deliveries import Delivery
from otolith.warehouse.lake.catalog import writing
from otolith.warehouse.lake.location import Lake
from otolith.warehouse.lake.raw import (
    add_deliveries,
    add_revisions,
    add_validations,
    ensure_raw,
    remove_records,
    withdraw,
)
from otolith.warehouse.reading.problems import DataError, Problem, refusal


@dataclass(frozen=True)
class Ingested:
    """What a delivery added and replaced, the totals that it revised, and the lake's snapshot."""

    added: list[Delivery]
    """The others were in the lake already, and whole."""
    replaced_records: int
    revisions: pa.Table
    snapshot: int

    def warnings(self) -> list[str]:
        """A message if the delivery has replaced the records of species that it lacks.

        A delivery of trips or sets replaces all their species, even those that it does not name.
        """
        coverage = self.added[0].source.coverage if self.added else None
        if not (coverage and coverage.all_subjects):
            return []
        rows = [row for row in self.revisions.to_pylist() if row["subject"]]
        held = {
            subject
            for delivery in (self.added if rows else ())
            for table in delivery.records.tables([coverage.subject])
            for subject in table[0].unique().to_pylist()
        }
        if not (gone := sorted({row["subject"] for row in rows} - held)):
            return []
        names = ", ".join(map(quoted, gone[:MOST_SHOWN]))
        return [
            f"The delivery has no record of {coverage.subject} {names}"
            f"{' and more' if gone[MOST_SHOWN:] else ''}, yet it replaces those of the same times "
            "and places. That is right if it revises them. If it is an extract of other species, "
            "ingest their file and this one in one command."
        ]


def ingest_deliveries(
    lake: Lake,
    deliveries: Sequence[Delivery],
    stock: str | None = None,
    replace_all: bool = False,
    validations: pa.Table | None = None,
) -> Ingested:
    """Store `deliveries` in `lake` in place of the records that they cover, all or none.

    They are checked files of one source, and do not replace each other. `stock` is needed for a
    source that does not serve all stocks. `replace_all` withdraws the earlier deliveries whole,
    covered or not. `validations` are the rows that `check_deliveries` gave. Returns what changed.
    """
    source = deliveries[0].source
    _refuse_copies(deliveries)
    with writing(lake, f"Ingest {source.name}") as transaction:
        connection = transaction.connection
        ensure_raw(connection)
        entries = current_entries(connection, stock, is_ingested=True)
        entries = [entry for entry in entries if entry["source"] == source.name]
        given = {delivery.id for delivery in deliveries}
        kept = [each for each in entries if each["delivery_id"] in given]
        whole = {each["delivery_id"] for each in kept if not each["replaced_records"]}
        new = [delivery for delivery in deliveries if delivery.id not in whole]
        earlier = [entry for entry in entries if entry["delivery_id"] not in whole]
        _refuse_repeated_keys(connection, source, stock, new, [e for e in kept if e not in earlier])
        replaced, revisions = _make_room(connection, source, stock, new, earlier, replace_all)
        add_revisions(connection, revisions)
        add_deliveries(connection, stock, new)
        add_validations(connection, validations)
    return Ingested(new, replaced, revisions, transaction.snapshot)


def _make_room(
    connection: Connection,
    source: Source,
    stock: str | None,
    new: Sequence[Delivery],
    earlier: list[Entry],
    replace_all: bool,
) -> tuple[int, pa.Table]:
    """Remove what the new files cover. Gives the number of records, and the changed totals."""
    if not earlier or not (new or replace_all):
        return 0, REVISIONS.from_rows([])
    records = select_raw(connection, new, stock) or f"FROM raw.{source.name} WHERE false"
    held = holds(source, stock, earlier)
    covered = held if replace_all else f"{held} AND {covered_by(connection, source, records)}"
    connection.execute(f"CREATE TEMP TABLE replaced AS FROM raw.{source.name} WHERE {covered}")
    count = (withdraw if replace_all else remove_records)(connection, source, covered)
    # A file that comes again brings back all its records, so none of its old ones may stay.
    tables = {_table_of(one.entry) for one in new}
    again = [entry for entry in earlier if _table_of(entry) in tables]
    count += withdraw(connection, source, holds(source, stock, again)) if again else 0
    rows = revised_totals(connection, source, "FROM temp.replaced", records) if count else []
    return count, REVISIONS.from_rows(row | {"stock": stock, "is_ingested": True} for row in rows)


def _table_of(entry: Entry) -> str:
    """The same for one table of one file, whichever release or codes it is read with."""
    options = json.loads(entry["options"])
    constants = sorted(options.get("constants", {}).items())
    return repr((entry["sha256"], options.get("sheet"), constants))


def _refuse_copies(deliveries: Sequence[Delivery]) -> None:
    first: dict[str, Delivery] = {}
    for delivery in deliveries:
        if (other := first.setdefault(delivery.id, delivery)) is not delivery:
            raise refusal(delivery.file, f"It is a copy of {other.file}. Give one of them.")


def _refuse_repeated_keys(
    connection: Connection,
    source: Source,
    stock: str | None,
    new: Sequence[Delivery],
    unchanged: list[Entry],
) -> None:
    """The expectations have looked within each file, but two files may hold the same records."""
    if not (source.key and new and len(new) + len(unchanged) > 1):
        return
    key = ", ".join(map(identifier, source.key))
    repeated = connection.execute(
        f"""
        WITH records AS NOT MATERIALIZED (
            {select_raw(connection, new, stock)} UNION ALL BY NAME
            FROM raw.{source.name} WHERE {holds(source, stock, unchanged)}
        ),
        suspects AS (
            SELECT hash({key}) FROM records
            GROUP BY ALL HAVING min(hash(delivery_id)) < max(hash(delivery_id)) LIMIT 1000
        )
        SELECT max((file, file_row)), min((file, file_row)), concat_ws(', ', {key})
        FROM records WHERE hash({key}) IN (FROM suspects)
        GROUP BY {key} HAVING min(delivery_id) < max(delivery_id)
        ORDER BY ALL LIMIT {MOST_SHOWN + 1}
        """
    ).fetchall()
    remedy = "Row {1} of {0} has the same. If one file revises the other, ingest them in turn."
    if repeated:
        raise DataError(
            Problem(file, remedy.format(*other), row, ", ".join(source.key), value)
            for (file, row), other, value in repeated
        )
