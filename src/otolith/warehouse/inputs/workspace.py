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
from otolith.warehouse.inputs.models import SqlModel, macros, models
from otolith.warehouse.inputs.raw import RawTables
from otolith.warehouse.inputs.settings import setting_table
from otolith.warehouse.inputs.settings.estimation import estimation_queries
from otolith.warehouse.inputs.settings.records import check_records
from otolith.warehouse.intake.deliveries import Delivery
from otolith.warehouse.reading.problems import DataError, Problem

# Each input table declares its key columns first, so this sorts by key.
IN_KEY_ORDER = "ORDER BY ALL NULLS FIRST"


class Store(Protocol):
    """Where ingested records and earlier deliveries are. `LakeSnapshot` is one."""

    def attached(self) -> AbstractContextManager[Connection]: ...


class Workspace:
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
        """Apply the stock's rules, and check the outcome."""
        check_records(self.stock)
        for check in models("checks/refusals").values():
            if self.applies(check):
                refuse(self.query(check).to_pylist())
        tables = {each.name: self.fetch(models("inputs")[each.name], each) for each in INPUT_TABLES}
        queries = estimation_queries(self.stock)
        records = {name: self.query(models("estimation")[name]) for name in queries}
        return Inputs(**tables, records=records)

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
        return model.given(self._is_set) is not None

    def query(self, model: SqlModel | str) -> pa.Table:
        return self.connection.execute(self._prepared(model)).to_arrow_table()

    def fetch(self, model: SqlModel | str, table: Table) -> pa.Table:
        """The rows in key order, with exactly the columns and types that the table declares."""
        return fetch(self.connection, f"FROM ({self._prepared(model)}) {IN_KEY_ORDER}", table)

    def _prepared(self, model: SqlModel | str) -> str:
        """The query as it applies to this stock, once all that it names exists."""
        whole = SqlModel("query", model) if isinstance(model, str) else model
        applying = whole.given(self._is_set)
        if applying is None:
            raise ValueError(f"{whole.name}.sql does not apply to this stock.")
        for prefix in ("setting_", "raw.", "staging.", "rule_"):
            for name in applying.uses(prefix):
                if prefix + name not in self._made:
                    self._make(prefix, name)
                    self._made.add(prefix + name)
        return applying.sql

    def _make(self, prefix: str, name: str) -> None:
        if prefix == "setting_":
            hold(self.connection, prefix + name, self._setting(name))
        elif prefix == "rule_":
            rule = models("rules")[name]
            form = "VIEW" if rule.is_view else "TABLE"
            self.connection.execute(f"CREATE TEMP {form} rule_{name} AS {self._prepared(rule)}")
        else:
            is_raw = prefix == "raw."
            sql = self.raw.select(name) if is_raw else self._prepared(models("staging")[name])
            self.connection.execute(f"CREATE VIEW {prefix}{name} AS {sql}")

    def _setting(self, name: str) -> pa.Table:
        if name not in self._settings:
            self._settings[name] = setting_table(name, self.stock)
        return self._settings[name]

    def _is_set(self, name: str) -> bool:
        return bool(self._setting(name).num_rows)


@contextmanager
def workspace(
    stock: Stock, deliveries: Sequence[Delivery], lake: Store | None = None
) -> Iterator[Workspace]:
    """For deliveries that have been checked. Nothing is stored."""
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
