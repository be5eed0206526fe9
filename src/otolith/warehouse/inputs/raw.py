"""One stock's raw tables: the files in its folder, and what it takes from the lake."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import pyarrow as pa

from otolith.schemas.errors import SettingError
from otolith.schemas.provenance import DELIVERIES, REVISIONS, USED_DELIVERIES
from otolith.schemas.sources import SOURCES, Source
from otolith.schemas.stock import Stock
from otolith.warehouse.database import Connection, has_table, hold, literal, no_rows
from otolith.warehouse.intake.coverage import revised_totals
from otolith.warehouse.intake.deliveries import Delivery
from otolith.warehouse.reading.problems import with_sheet

Entry = dict[str, Any]


def select_raw(
    connection: Connection,
    deliveries: Sequence[Delivery],
    stock: str | None,
    *,
    for_messages: bool = False,
) -> str:
    """A query that gives these deliveries' rows of their raw table.

    For messages, `file` also has the sheet that the user named. One that the reader found is left
    out: the lake does not keep it, and a stored run must give the same records again.
    """
    parts = []
    for delivery in deliveries:
        name = f"delivery_{delivery.id}"
        delivery.expose(connection, name)
        file = with_sheet(delivery.file, delivery.options.sheet if for_messages else None)
        parts.append(
            f"SELECT {literal(stock)} AS stock, {literal(delivery.id)} AS delivery_id, "
            f"{literal(file)} AS file, * FROM temp.{name}"
        )
    return " UNION ALL ".join(parts)


def current_entries(connection: Connection, stock: str | None, is_ingested: bool) -> list[Entry]:
    """The attached lake's current deliveries for this stock, and those that serve all stocks."""
    if not has_table(connection, "raw", DELIVERIES.name):
        return []
    found = connection.execute(
        f"SELECT {', '.join(USED_DELIVERIES.arrow_schema.names)} FROM lake.raw.deliveries "
        "WHERE is_current AND is_ingested = ? AND (stock IS NULL OR stock = ?) ORDER BY ALL",
        [is_ingested, stock],
    )
    return list(found.to_arrow_table().to_pylist())


def ingested_entries(connection: Connection, stock: Stock) -> list[Entry]:
    """The attached lake's current deliveries of the sources that a `stock` lists as ingested."""
    wanted = stock.data.ingested
    entries = current_entries(connection, stock.name, is_ingested=True) if wanted else []
    return [entry for entry in entries if entry["source"] in wanted]


def holds(source: Source, stock: str | None, entries: Sequence[Entry]) -> str:
    """The condition that picks these deliveries' rows from the source's table in the lake."""
    ids = [literal(entry["delivery_id"]) for entry in entries if entry["source"] == source.name]
    owner = "stock IS NULL" if stock is None else f"stock = {literal(stock)}"
    return f"{owner} AND delivery_id IN ({', '.join(ids)})" if ids else "false"


class RawTables:
    """The `deliveries` of a `stock`, with its ingested records in the lake of a `connection`."""

    def __init__(self, connection: Connection, stock: Stock, deliveries: Sequence[Delivery]):
        self._connection = connection
        self._stock = stock
        self._deliveries = deliveries
        self.ingested = ingested_entries(connection, stock)

    def check_ingested(self, lake: object) -> None:
        """Raise SettingError for an ingested source of which the `lake` holds nothing."""
        held = {entry["source"] for entry in self.ingested}
        for name in self._stock.data.ingested:
            if name not in held:
                owner = "" if SOURCES[name].serves_all_stocks else " --stock NAME"
                raise SettingError(
                    "data.ingested",
                    f"{f'The lake at {lake} holds' if lake else 'There is'} no {name} for this "
                    f"stock. Load it with `otolith ingest {name} FILE{owner}`, or name another "
                    "lake with --lake.",
                )

    @property
    def used(self) -> pa.Table:
        """Rows of `USED_DELIVERIES`: the folder's files and the ingested ones."""
        entries = [*(delivery.entry for delivery in self._deliveries), *self.ingested]
        return USED_DELIVERIES.from_rows(entries)

    def select(self, name: str) -> str:
        """The query that `raw.NAME` stands for."""
        if name == REVISIONS.name:
            return self._latest_revisions()
        source, stock = SOURCES[name], self._stock.name
        own = [delivery for delivery in self._deliveries if delivery.source.name == name]
        parts = [select_raw(self._connection, own, stock, for_messages=True)] if own else []
        if name in self._stock.data.ingested:
            condition = holds(source, None if source.serves_all_stocks else stock, self.ingested)
            parts.append(
                f"SELECT * REPLACE ({literal(stock)} AS stock) "
                f"FROM lake.raw.{name} WHERE {condition}"
            )
        if not own:  # Also gives the columns that a lake of an earlier release lacks.
            parts.append(no_rows(self._connection, source.raw_table))
        return " UNION ALL BY NAME ".join(f"({part})" for part in parts)

    @cached_property
    def folder_revisions(self) -> pa.Table:
        """What the folder's files change of those that the lake last saw there."""
        connection, stock = self._connection, self._stock.name
        held = current_entries(connection, stock, is_ingested=False)
        held_ids = {entry["delivery_id"] for entry in held}
        gone_ids = held_ids - {delivery.id for delivery in self._deliveries}
        gone = [entry for entry in held if entry["delivery_id"] in gone_ids]
        revisions = []
        for name in sorted({entry["source"] for entry in gone} & SOURCES.keys()):
            source = SOURCES[name]
            new = [one for one in self._deliveries if one.source is source]
            new = [one for one in new if one.id not in held_ids]
            earlier = f"FROM lake.raw.{name} WHERE {holds(source, stock, gone)}"
            later = select_raw(connection, new, stock) or no_rows(connection, source.raw_table)
            revisions += revised_totals(connection, source, earlier, later)
        return REVISIONS.from_rows(
            row | {"stock": stock, "is_ingested": False} for row in revisions
        )

    def _latest_revisions(self) -> str:
        hold(self._connection, "folder_revisions", self.folder_revisions)
        rows = "FROM temp.folder_revisions"
        if has_table(self._connection, "raw", REVISIONS.name):
            data = self._stock.data
            ingested = ", ".join(map(literal, data.ingested))
            listed = ", ".join(literal(name) for name in SOURCES if getattr(data, name))
            rows += f""" UNION ALL BY NAME FROM lake.raw.revisions
                WHERE (stock IS NULL OR stock = {literal(self._stock.name)})
                    AND list_contains(if(is_ingested, [{ingested}], [{listed}]), source)"""
        return f"""FROM ({rows}) QUALIFY row_number() OVER (
            PARTITION BY source, year, subject, measure ORDER BY earlier_snapshot DESC NULLS FIRST
        ) = 1"""
