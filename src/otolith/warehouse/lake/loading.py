"""Putting a stock's files and inputs into the lake, and getting the inputs back."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import pyarrow as pa

from otolith.schemas.errors import InputError
from otolith.schemas.inputs import INPUT_TABLES, Inputs
from otolith.schemas.provenance import DELIVERIES
from otolith.schemas.sources import SOURCES
from otolith.schemas.tables import Table, text
from otolith.stock_file import StockFile
from otolith.warehouse.database import Connection, hold, identifier
from otolith.warehouse.inputs.checks import examine
from otolith.warehouse.inputs.raw import Entry, current_entries, holds, ingested_entries
from otolith.warehouse.inputs.workspace import IN_KEY_ORDER, workspace
from otolith.warehouse.intake.deliveries import Delivery
from otolith.warehouse.lake.catalog import ensure_tables, writing
from otolith.warehouse.lake.location import Lake
from otolith.warehouse.lake.queries import LakeSnapshot, NoLakeError, querying
from otolith.warehouse.lake.raw import (
    add_deliveries,
    add_revisions,
    add_validations,
    ensure_raw,
    withdraw,
)

_STOCK = text("stock", "The stock's name, from its stock file")


@dataclass(frozen=True)
class LoadedStock:
    """A stock's inputs, once they and their files are in the lake."""

    inputs: Inputs
    snapshot: int
    """A snapshot of the lake that holds these very inputs, and the files they came from."""
    changed: bool
    """Whether the inputs differ from those that the lake held for the stock."""
    data_tables: dict[str, pa.Table]
    """By name, the result tables that explain the inputs."""


class CheckedStock(NamedTuple):
    """What the rules and checks make of a stock's data, before any of it is stored."""

    inputs: Inputs
    data_tables: dict[str, pa.Table]
    revisions: pa.Table
    ingested: list[Entry]


def check_stock(lake: Lake, stock_file: StockFile, deliveries: Sequence[Delivery]) -> CheckedStock:
    """Apply the rules and checks of `stock_file` to its `deliveries`, in memory.

    Ingested records are read from `lake`, and nothing is written. Returns the inputs with the
    tables that explain them, for `load_stock`. A check that is an error raises `InputError`.
    """
    stock = stock_file.stock
    with stock_file.locating_errors(), workspace(stock, deliveries, LakeSnapshot(lake)) as work:
        inputs = work.inputs()
        data_tables = work.provenance() | examine(work)
        return CheckedStock(inputs, data_tables, work.raw.folder_revisions, work.raw.ingested)


def known_deliveries(lake: Lake) -> frozenset[str]:
    """The ids of all deliveries that were ever loaded into `lake`, and so have passed."""
    try:
        with querying(lake) as reader:
            if not reader.has_table("raw", DELIVERIES.name):
                return frozenset()
            return frozenset(reader.query("SELECT delivery_id FROM raw.deliveries")[0].to_pylist())
    except NoLakeError:
        return frozenset()


def load_stock(
    lake: Lake,
    stock_file: StockFile,
    deliveries: Sequence[Delivery],
    checked: CheckedStock | None = None,
    validations: pa.Table | None = None,
) -> LoadedStock:
    """Store in `lake` the `deliveries` of `stock_file`, and the inputs built from them.

    They take the place of the stock's earlier files. `checked` is what `check_stock` gave; it is
    made here if it is missing, or if a delivery has come since. `validations` are the rows that
    `check_deliveries` gave. Returns the inputs, with the snapshot that holds them. Nothing is
    written until the inputs are built, so a mistake leaves the lake unchanged.
    """
    stock = stock_file.stock
    while True:
        inputs, data_tables, revisions, ingested = checked or check_stock(
            lake, stock_file, deliveries
        )
        checked = None
        with writing(lake, f"Load {stock.name}") as transaction:
            connection = transaction.connection
            if ingested_entries(connection, stock) != ingested:
                continue  # A delivery came meanwhile, so the snapshot would not give these inputs.
            ensure_raw(connection)
            ensure_tables(connection, "inputs", map(_with_stock, INPUT_TABLES))
            _replace_deliveries(connection, stock.name, deliveries)
            add_revisions(connection, revisions)
            add_validations(connection, validations)
            changes = [
                _replace_input(connection, stock.name, table, getattr(inputs, table.name))
                for table in INPUT_TABLES
            ]
        return LoadedStock(inputs, transaction.snapshot, any(changes), data_tables)


def stored_inputs(lake: Lake, stock: str, at: int | None = None) -> Inputs:
    """The inputs of the `stock` so named, as `lake` holds them now or did `at` a snapshot."""
    tables = {}
    with querying(lake, at) as reader:
        for table in INPUT_TABLES:
            if reader.has_table("inputs", table.name):
                stored = f"SELECT * EXCLUDE (stock) FROM inputs.{table.name} WHERE stock = ?"
                rows = reader.query(f"{stored} {IN_KEY_ORDER}", [stock])
                tables[table.name] = table.from_rows(rows.to_pylist())
        # A stock with only a production model has files, but no rows in these tables.
        is_known = any(rows.num_rows for rows in tables.values()) or (
            tables and reader.query("FROM raw.deliveries WHERE stock = ?", [stock]).num_rows
        )
    if not is_known:
        when = "" if at is None else f" at snapshot {at}"
        raise InputError(f"The lake holds no inputs of {stock!r}{when}. Check the stock's name.")
    return Inputs(**tables)


def _with_stock(table: Table) -> Table:
    return replace(table, columns=(_STOCK, *table.columns))


def _replace_deliveries(connection: Connection, stock: str, deliveries: Sequence[Delivery]) -> None:
    held = current_entries(connection, stock, is_ingested=False)
    held_ids, wanted_ids = {each["delivery_id"] for each in held}, {each.id for each in deliveries}
    gone = [entry for entry in held if entry["delivery_id"] not in wanted_ids]
    for name in sorted({entry["source"] for entry in gone} & SOURCES.keys()):
        withdraw(connection, SOURCES[name], holds(SOURCES[name], stock, gone))
    add_deliveries(connection, stock, [each for each in deliveries if each.id not in held_ids])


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
