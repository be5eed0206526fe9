"""Putting a stock's files and inputs into the lake, and getting the inputs back."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import pyarrow as pa

from otolith.schemas.errors import InputError
from otolith.schemas.inputs import INPUT_TABLES, Inputs
from otolith.schemas.sources import SOURCES
from otolith.schemas.tables import Column, Table, flag, integer, text
from otolith.warehouse.database import Connection, hold, identifier
from otolith.warehouse.deliveries import Delivery
from otolith.warehouse.inputs.building import IN_KEY_ORDER, run_models
from otolith.warehouse.inputs.memory import select_raw
from otolith.warehouse.lake.catalog import ensure_staging_views, ensure_tables, writing
from otolith.warehouse.lake.location import Lake
from otolith.warehouse.lake.queries import NoLakeError, reading
from otolith.warehouse.stock_file import StockFile

_STOCK = text("stock", "The stock's name, from its stock file")

DELIVERIES = Table(
    "deliveries",
    "One loading of one file",
    (
        text("delivery_id", "The same whenever the same file is read in the same way"),
        text("stock", "The stock whose folder holds the file; null if it serves all stocks"),
        text("source", "The raw table that holds its records"),
        text("file", "Its path from the stock folder"),
        text("sha256", "Checksum of its bytes"),
        text("options", "How the stock file said to read it, as JSON"),
        integer("records", "Records that it gave"),
        Column("loaded_at", pa.timestamp("us", "UTC"), "When it was loaded"),
        flag("is_current", "Whether its records are in the raw table"),
        integer("last_snapshot", "Once it is replaced, the last snapshot that holds its records"),
    ),
)


@dataclass(frozen=True)
class LoadedStock:
    inputs: Inputs
    snapshot: int
    """A snapshot of the lake that holds these very inputs, and the files they came from."""
    changed: bool
    """Whether the inputs differ from those that the lake held for the stock."""


def known_deliveries(lake: Lake) -> frozenset[str]:
    """The ids of all deliveries that were ever loaded, and so have passed validation."""
    try:
        with reading(lake) as reader:
            if not reader.has_table("raw", DELIVERIES.name):
                return frozenset()
            return frozenset(reader.query("SELECT delivery_id FROM raw.deliveries")[0].to_pylist())
    except NoLakeError:
        return frozenset()


def load_stock(lake: Lake, stock_file: StockFile, deliveries: Sequence[Delivery]) -> LoadedStock:
    """Make these validated deliveries the stock's data, and store the inputs built from them.

    It is one transaction, so a mistake leaves the lake unchanged and no other run comes between.
    """
    stock = stock_file.stock
    with writing(lake, f"Load {stock.name}") as transaction, stock_file.locating_errors():
        connection = transaction.connection
        raw_tables = [DELIVERIES, *(source.raw_table for source in SOURCES.values())]
        ensure_tables(connection, "raw", raw_tables)
        ensure_staging_views(connection)
        ensure_tables(connection, "inputs", map(_with_stock, INPUT_TABLES))
        _replace_deliveries(connection, stock.name, deliveries)
        inputs = run_models(connection, stock)
        changes = [
            _replace_input(connection, stock.name, table, getattr(inputs, table.name))
            for table in INPUT_TABLES
        ]
    return LoadedStock(inputs, transaction.snapshot, any(changes))


def stored_inputs(lake: Lake, stock: str, at: int | None = None) -> Inputs:
    """A stock's inputs as the lake holds them now, or held them at a snapshot."""
    tables = {}
    with reading(lake, at) as reader:
        for table in INPUT_TABLES:
            if reader.has_table("inputs", table.name):
                stored = f"SELECT * EXCLUDE (stock) FROM inputs.{table.name} WHERE stock = ?"
                rows = reader.query(f"{stored} {IN_KEY_ORDER}", [stock])
                tables[table.name] = table.from_rows(rows.to_pylist())
    if not any(rows.num_rows for rows in tables.values()):
        when = "" if at is None else f" at snapshot {at}"
        raise InputError(f"The lake holds no inputs of {stock!r}{when}. Check the stock's name.")
    return Inputs(**tables)


def _with_stock(table: Table) -> Table:
    return replace(table, columns=(_STOCK, *table.columns))


def _replace_deliveries(connection: Connection, stock: str, deliveries: Sequence[Delivery]) -> None:
    current = dict(
        connection.execute(
            "SELECT delivery_id, source FROM raw.deliveries WHERE stock = ? AND is_current", [stock]
        ).fetchall()
    )
    replaced = sorted(current.keys() - {delivery.id for delivery in deliveries})
    of_replaced = "stock = $stock AND list_contains($ids, delivery_id)"
    values = {"stock": stock, "ids": replaced}
    for source in sorted({current[delivery_id] for delivery_id in replaced}):
        connection.execute(f"DELETE FROM raw.{identifier(source)} WHERE {of_replaced}", values)
    if replaced:
        connection.execute(
            "UPDATE raw.deliveries SET is_current = false, "
            f"last_snapshot = (FROM lake.current_snapshot()) WHERE is_current AND {of_replaced}",
            values,
        )
    add_deliveries(connection, stock, [each for each in deliveries if each.id not in current])


def add_deliveries(connection: Connection, stock: str | None, new: Sequence[Delivery]) -> None:
    """Append the deliveries' records to their raw tables, and list them in `raw.deliveries`."""
    for delivery in new:
        records = select_raw(connection, delivery, stock)
        connection.execute(f"INSERT INTO raw.{delivery.source.name} BY NAME {records}")
    if new:
        entries = DELIVERIES.from_rows(_entry(delivery, stock) for delivery in new)
        hold(connection, "entries", entries)
        connection.execute(
            "INSERT INTO raw.deliveries BY NAME SELECT * REPLACE (now() AS loaded_at) FROM entries"
        )


def _entry(delivery: Delivery, stock: str | None) -> dict[str, object]:
    return {
        "delivery_id": delivery.id,
        "stock": stock,
        "source": delivery.source.name,
        "file": delivery.file,
        "sha256": delivery.sha256,
        "options": delivery.options_json,
        "records": delivery.records.count,
        "is_current": True,
    }


def _replace_input(connection: Connection, stock: str, table: Table, rows: pa.Table) -> bool:
    """Store a stock's rows of one input table, unless the lake has them already."""
    columns = ", ".join(identifier(column.name) for column in table.columns)
    of_stock = f"FROM inputs.{table.name} WHERE stock = ?"
    held = connection.execute(f"SELECT {columns} {of_stock} {IN_KEY_ORDER}", [stock])
    if held.to_arrow_table().cast(rows.schema).equals(rows):
        return False
    hold(connection, "built", rows)
    connection.execute(f"DELETE {of_stock}", [stock])
    connection.execute(
        f"INSERT INTO inputs.{table.name} BY NAME SELECT ? AS stock, * FROM built", [stock]
    )
    return True
