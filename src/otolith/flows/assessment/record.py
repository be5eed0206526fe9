"""A run's identity, and its entry into the lake."""

import json
import platform
import re
import secrets
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import UTC, datetime
from functools import cached_property
from importlib import metadata

import pyarrow as pa

from otolith.schemas.provenance import PROVENANCE_TABLES
from otolith.schemas.results import RESULT_TABLES
from otolith.schemas.results.data import DATA_TABLES
from otolith.schemas.results.diagnostics import DIAGNOSTIC_TABLES
from otolith.schemas.results.runs import LABELS, RUN_ID, RUNS
from otolith.schemas.stock.formats import with_format_defaults
from otolith.schemas.tables import Table
from otolith.stock_file import StockFile
from otolith.warehouse.lake import Lake, append_results, querying

# Otolith needs these only through other packages, but they bear on its numbers.
_INDIRECT_PACKAGES = ("distributed", "llvmlite")


def _now() -> datetime:
    return datetime.now(UTC).replace(tzinfo=None)


@dataclass(frozen=True)
class Run:
    """One assessment of a `stock_file`, and Prefect's id of the flow run that makes it."""

    stock_file: StockFile
    flow_run_id: str | None
    started_at: datetime = field(default_factory=_now)

    @cached_property
    def id(self) -> str:
        """Sorts by time, and differs between runs that start in the same second."""
        return f"{self.started_at:%Y%m%d-%H%M%S}-{secrets.token_hex(3)}"

    def store(self, lake: Lake, snapshot: int, results: Mapping[str, pa.RecordBatchReader]) -> None:
        """Adds the `results` and the run's record to the `lake`, in one transaction.

        `snapshot` is that which holds the run's inputs. A table without rows is made too, so that
        queries can name it.
        """
        declared = {
            table.name: table
            for table in (
                *RESULT_TABLES,
                *DIAGNOSTIC_TABLES,
                *PROVENANCE_TABLES,
                *DATA_TABLES,
                RUNS,
            )
        }
        empty = {name: table.from_rows([]).to_reader() for name, table in declared.items()}
        streams = {**empty, **results, RUNS.name: self._record(snapshot).to_reader()}
        tables = dict(self._with_run_id(declared[name], streams[name]) for name in streams)
        append_results(lake, tables | {LABELS: LABELS.from_rows([])}, with_views=True)

    def is_stored(self, lake: Lake) -> bool:
        """Whether the `lake` has this run. It has all of a run or none."""
        with querying(lake) as reader:
            sql = f"FROM results.{RUNS.name} WHERE run_id = ?"
            return reader.has_table("results", RUNS.name) and len(reader.query(sql, [self.id])) > 0

    def _with_run_id(
        self, table: Table, rows: pa.RecordBatchReader
    ) -> tuple[Table, pa.RecordBatchReader]:
        table = replace(table, columns=(RUN_ID, *table.columns))
        batches = (part.add_column(0, RUN_ID.name, pa.repeat(self.id, len(part))) for part in rows)
        return table, pa.RecordBatchReader.from_batches(table.arrow_schema, batches)

    def _record(self, snapshot: int) -> pa.Table:
        stock = self.stock_file.stock
        row = {
            "stock": stock.name,
            "description": stock.description,
            "started_at": self.started_at,
            "finished_at": _now(),
            "seed": stock.ensemble.seed,
            "replicates": stock.ensemble.replicates,
            "snapshot": snapshot,
            "stock_file": str(self.stock_file.path.resolve()),
            "stock_text": self.stock_file.text,
            "settings": with_format_defaults(stock).model_dump_json(),
            "otolith_version": metadata.version("otolith"),
            "versions": json.dumps(package_versions()),
            "platform": f"{platform.system()} {platform.machine()}",
            "flow_run_id": self.flow_run_id,
        }
        return RUNS.from_rows([row])


def package_versions() -> dict[str, str]:
    """By name, the versions of Python, Otolith and the packages that it runs on."""
    required = [line for line in metadata.requires("otolith") or () if "extra ==" not in line]
    names = {re.split(r"[^\w.-]", line)[0] for line in required}
    versions = {"python": platform.python_version()}
    for name in sorted(names.union(_INDIRECT_PACKAGES, ["otolith"])):
        # A requirement may hold on other systems only.
        with suppress(metadata.PackageNotFoundError):
            versions[name] = metadata.version(name)
    return versions
