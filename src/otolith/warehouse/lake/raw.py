"""Changing the lake's raw tables, within a transaction."""

from collections.abc import Sequence
from dataclasses import asdict

import pyarrow as pa

from otolith.schemas.omissions import UNREAD
from otolith.schemas.provenance import DELIVERIES, REVISIONS, VALIDATIONS
from otolith.schemas.sources import SOURCES, Source
from otolith.schemas.tables import Table
from otolith.warehouse.database import Connection, hold
from otolith.warehouse.inputs.raw import select_raw
from otolith.warehouse.intake.deliveries import Delivery
from otolith.warehouse.lake.catalog import ensure_tables, ensure_views

_BEFORE_THIS_CHANGE = "(FROM lake.current_snapshot())"


def ensure_raw(connection: Connection) -> None:
    tables = (source.raw_table for source in SOURCES.values())
    ensure_tables(connection, "raw", [DELIVERIES, REVISIONS, VALIDATIONS, UNREAD, *tables])
    ensure_views(connection, "staging")


def add_deliveries(connection: Connection, stock: str | None, new: Sequence[Delivery]) -> None:
    """Append the deliveries' records to their raw tables, and list them in `raw.deliveries`."""
    if not new:
        return
    for name in dict.fromkeys(delivery.source.name for delivery in new):
        records = select_raw(connection, [one for one in new if one.source.name == name], stock)
        connection.execute(f"INSERT INTO raw.{name} BY NAME {records}")
    entries = (one.entry | {"stock": stock, "is_current": True} for one in new)
    hold(connection, "entries", DELIVERIES.from_rows(entries))
    connection.execute(
        "INSERT INTO raw.deliveries BY NAME SELECT * REPLACE (now() AS loaded_at) FROM entries"
    )
    unread = (
        {"delivery_id": one.id, **asdict(omission)}
        for one in new
        for omission in one.records.omissions
    )
    _add_once(connection, UNREAD, UNREAD.from_rows(unread))


def add_validations(connection: Connection, validations: pa.Table | None) -> None:
    if validations is not None:
        _add_once(connection, VALIDATIONS, validations)


def _add_once(connection: Connection, table: Table, rows: pa.Table) -> None:
    """One delivery may serve several stocks, or be loaded again."""
    if rows.num_rows:
        hold(connection, "of_deliveries", rows)
        connection.execute(
            f"INSERT INTO raw.{table.name} BY NAME FROM of_deliveries "
            f"WHERE delivery_id NOT IN (SELECT delivery_id FROM raw.{table.name})"
        )


def remove_records(connection: Connection, source: Source, condition: str) -> int:
    """Delete records, note that in their deliveries' entries, and return their number."""
    rows = f"FROM raw.{source.name} WHERE {condition}"
    removed = connection.execute(
        f"SELECT stock, delivery_id, count(*) AS records {rows} GROUP BY ALL"
    ).to_arrow_table()
    if removed.num_rows:
        hold(connection, "removed", removed)
        connection.execute(f"DELETE {rows}")
        connection.execute(
            f"""UPDATE raw.deliveries SET
                replaced_records = replaced_records + removed.records,
                is_current = replaced_records + removed.records < deliveries.records,
                last_snapshot = coalesce(last_snapshot, {_BEFORE_THIS_CHANGE})
            FROM temp.removed
            WHERE is_current AND deliveries.delivery_id = removed.delivery_id
                AND deliveries.stock IS NOT DISTINCT FROM removed.stock"""
        )
    return int(sum(removed["records"].to_pylist()))


def withdraw(connection: Connection, source: Source, condition: str) -> int:
    """Remove whole deliveries, including those without records."""
    count = remove_records(connection, source, condition)
    connection.execute(
        f"UPDATE raw.deliveries SET is_current = false, last_snapshot = {_BEFORE_THIS_CHANGE} "
        f"WHERE is_current AND {condition}"
    )
    return count


def add_revisions(connection: Connection, revisions: pa.Table) -> None:
    if revisions.num_rows:
        hold(connection, "revised", revisions)
        connection.execute(
            "INSERT INTO raw.revisions BY NAME "
            f"SELECT * REPLACE ({_BEFORE_THIS_CHANGE} AS earlier_snapshot) FROM revised"
        )
