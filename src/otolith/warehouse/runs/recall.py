"""A stored run's settings and records, from the lake alone."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from pydantic import ValidationError

from otolith.schemas.errors import InputError
from otolith.schemas.sources import SOURCES
from otolith.schemas.stock import Stock
from otolith.schemas.stock.data import FileOptions
from otolith.schemas.stock.formats import with_format_defaults
from otolith.warehouse.database import identifier
from otolith.warehouse.intake.deliveries import Delivery, deliveries_among
from otolith.warehouse.lake import Lake, LakeReader, LakeSnapshot, querying
from otolith.warehouse.reading.layout import Layout
from otolith.warehouse.reading.records import Records
from otolith.warehouse.runs.stored_run import Row, StoredRun

_NO_LAYOUT = Layout((), {}, None, {})


@dataclass(frozen=True, kw_only=True)
class _StoredDelivery(Delivery):
    """A file that may be long gone, with the records that the lake kept of it."""

    stored_id: str
    stored_records: Records

    @cached_property
    def id(self) -> str:
        return self.stored_id

    @cached_property
    def records(self) -> Records:
        return self.stored_records


@dataclass(frozen=True)
class Recalled:
    """All that is needed to build a stored run's inputs again."""

    stock: Stock
    deliveries: list[Delivery]
    """The files of the stock's folder. Ingested records are read where they lie, in `lake`."""
    lake: LakeSnapshot


def recall(lake: Lake, run: StoredRun) -> Recalled:
    """The settings and records that `run` was made from, as `lake` held them at its snapshot.

    The stock's folder is not read. Settings that this version does not know raise `InputError`.
    """
    try:
        stock = with_format_defaults(Stock.model_validate_json(run.record["settings"]))
    except ValidationError:
        raise InputError(
            f"Run {run.id} has settings that this Otolith does not know. It was made by version "
            f"{run.record['otolith_version']}: install that or a later one."
        ) from None
    snapshot = run.record["snapshot"]
    with querying(lake, snapshot) as reader:
        files = [entry for entry in run.table("deliveries") if not entry["is_ingested"]]
        stored = [_stored(reader, stock.name, entry) for entry in files]
    return Recalled(stock, deliveries_among(stored, stock), LakeSnapshot(lake, snapshot))


def _stored(reader: LakeReader, stock: str, entry: Row) -> Delivery:
    source = SOURCES[entry["source"]]
    held = reader.columns("raw", source.name)
    schema = source.raw_table.arrow_schema
    for name in ("stock", "delivery_id", "file"):
        schema = schema.remove(schema.get_field_index(name))
    # A later release may declare columns that the lake did not have then.
    columns = ", ".join(identifier(name) if name in held else "NULL" for name in schema.names)
    # In the order of the file, so that sums round as they did.
    batches = reader.batches(
        f"SELECT {columns} FROM raw.{source.name} WHERE stock = ? AND delivery_id = ? "
        "ORDER BY file_row, rowid",
        [stock, entry["delivery_id"]],
    )
    typed = (batch.rename_columns(schema.names).cast(schema) for batch in batches)
    return _StoredDelivery(
        source,
        entry["file"],
        Path(entry["file"]),
        FileOptions.model_validate_json(entry["options"]),
        entry["sha256"],
        (0, 0),
        stored_id=entry["delivery_id"],
        stored_records=Records(schema, typed, _NO_LAYOUT),
    )
