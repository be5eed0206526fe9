"""A database that holds one stock's records, and makes each table when a query first names it."""

from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from typing import Any, Protocol

import pyarrow as pa

from otolith.schemas.errors import SettingError, suggest
from otolith.schemas.inputs import INPUT_TABLES, Inputs
from otolith.schemas.provenance import RECONCILIATION, USED_DELIVERIES
from otolith.schemas.stock import Stock
from otolith.schemas.tables import Table
from otolith.schemas.words import MOST_SHOWN
from otolith.warehouse.database import THREADS, Connection, fetch, hold, in_memory
from otolith.warehouse.inputs.models import PREFIXES, SqlModel, macros, models, names_after
from otolith.warehouse.inputs.raw import RawTables
from otolith.warehouse.inputs.settings import setting_table
from otolith.warehouse.inputs.settings.estimation import estimation_queries
from otolith.warehouse.inputs.settings.records import check_records
from otolith.warehouse.inputs.templates import render
from otolith.warehouse.intake.deliveries import Delivery
from otolith.warehouse.reading.problems import DataError, Problem

# Each input table declares its key columns first, so this sorts by key.
IN_KEY_ORDER = "ORDER BY ALL NULLS FIRST"
_LAYERS = {PREFIXES[layer]: layer for layer in ("staging", "rules", "estimation")}


class Store(Protocol):
    """Where ingested records and earlier deliveries are. `LakeSnapshot` is one."""

    def attached(self) -> AbstractContextManager[Connection]: ...


class Workspace:
    """Runs SQL models on a `connection`, for a `stock` and its `deliveries`."""

    def __init__(self, connection: Connection, stock: Stock, deliveries: Sequence[Delivery]):
        self.connection = connection
        self.stock = stock
        self.deliveries = deliveries
        self.raw = RawTables(connection, stock, deliveries)
        self._settings: dict[str, pa.Table] = {}
        self._made: set[str] = set()
        # With one thread, sums are taken in one order, and the same records give the same bits.
        connection.execute(f"SET threads = 1; CREATE SCHEMA raw; CREATE SCHEMA staging; {macros()}")

    def inputs(self) -> Inputs:
        """The model's tables and the estimation steps' records, as the stock's rules make them.

        The first query of `sql/checks/refusals` that has rows raises DataError or SettingError.
        """
        check_records(self.stock)
        for check in models("checks/refusals").values():
            if self.applies(check):
                refuse(self.query(check).to_pylist())
        tables = {each.name: self.fetch(models("inputs")[each.name], each) for each in INPUT_TABLES}
        records = {name: self._records(name) for name in estimation_queries(self.stock)}
        return Inputs(**tables, records=records)

    def _records(self, name: str) -> pa.Table:
        rows = self.query(models("estimation")[name])
        # `copy` only completes a key.
        return rows.select([column for column in rows.column_names if column != "copy"])

    def provenance(self) -> dict[str, pa.Table]:
        """By name, the tables that say where the inputs came from."""
        return {
            USED_DELIVERIES.name: self.raw.used,
            RECONCILIATION.name: self.fetch(models("inputs")[RECONCILIATION.name], RECONCILIATION),
        }

    @contextmanager
    def in_parallel(self) -> Iterator[None]:
        """For queries whose last bits do not matter. Call `inputs` first."""
        self.connection.execute(f"SET threads = {THREADS}")
        try:
            yield
        finally:
            self.connection.execute("SET threads = 1")

    def applies(self, model: SqlModel) -> bool:
        """Whether the stock has all the settings that `model` needs."""
        return all(self.has_rows(table) for table in model.needs)

    def has_rows(self, table: str, **where: str) -> bool:
        """Whether a `table` of settings has a row with the values that `where` gives."""
        rows = self._setting(table.removeprefix("setting_"))
        if not where:
            return bool(rows.num_rows)
        return where in rows.select(list(where)).to_pylist()

    def files(self, source: str) -> int:
        """The number of files of a `source`. All that is ingested of it counts as one."""
        own = sum(delivery.source.name == source for delivery in self.deliveries)
        return own + (source in self.stock.data.ingested)

    def query(self, model: SqlModel | str) -> pa.Table:
        """The rows of a `model`, or of plain SQL that may name the same tables."""
        return self.connection.execute(self.prepared(model)).to_arrow_table()

    def fetch(self, model: SqlModel | str, table: Table) -> pa.Table:
        """The rows of `model` in key order, with just the columns and types of `table`."""
        return fetch(self.connection, f"FROM ({self.prepared(model)}) {IN_KEY_ORDER}", table)

    def prepared(self, model: SqlModel | str) -> str:
        """The SQL of `model` as it applies to this stock, once all that it names exists."""
        if isinstance(model, str):
            sql = model
        elif self.applies(model):
            sql = render(model.template, self)
        else:
            raise ValueError(f"{model.name}.sql does not apply to this stock.")
        for prefix in ("setting_", "raw.", *_LAYERS):
            for name in names_after(prefix, sql):
                if prefix + name not in self._made:
                    self._make(prefix, name)
                    self._made.add(prefix + name)
        return sql

    def _make(self, prefix: str, name: str) -> None:
        if prefix == "setting_":
            hold(self.connection, prefix + name, self._setting(name))
        elif prefix == "raw.":
            self.connection.execute(f"CREATE VIEW raw.{name} AS {self.raw.select(name)}")
        else:
            model = models(_LAYERS[prefix])[name]
            form = "TEMP TABLE" if model.layer == "rules" and not model.is_view else "TEMP VIEW"
            form = "VIEW" if model.layer == "staging" else form
            self.connection.execute(f"CREATE {form} {prefix}{name} AS {self.prepared(model)}")

    def _setting(self, name: str) -> pa.Table:
        if name not in self._settings:
            self._settings[name] = setting_table(name, self.stock)
        return self._settings[name]


@contextmanager
def workspace(
    stock: Stock, deliveries: Sequence[Delivery], lake: Store | None = None
) -> Iterator[Workspace]:
    """A workspace in memory, for a `stock` and `deliveries` that have been checked.

    The `lake` gives the ingested sources and the earlier deliveries. Nothing is stored in it.
    """
    with lake.attached() if lake else in_memory() as connection:
        work = Workspace(connection, stock, deliveries)
        work.raw.check_ingested(lake)
        yield work


def refuse(findings: list[dict[str, Any]]) -> None:
    """Raise what a check found.

    A finding has a `remedy`, and either a `setting` or a `file` with any of `file_row`, `column`
    and `value`. With `choices`, the nearest to the value is offered.
    """
    findings.sort(key=lambda f: (f.get("file") or "", f.get("file_row") or 0, f["remedy"]))
    in_files = [finding for finding in findings if not finding.get("setting")]
    if in_files:
        raise DataError(
            Problem(f["file"], _remedy(f), f.get("file_row"), f.get("column"), f.get("value"))
            for f in in_files[: MOST_SHOWN + 1]
        )
    if findings:
        first = min(findings, key=lambda finding: finding["setting"])
        raise SettingError(first["setting"], _remedy(first))


def _remedy(finding: dict[str, Any]) -> str:
    choices = finding.get("choices")
    return f"{finding['remedy']} {suggest(finding['value'], choices) if choices else ''}".strip()
