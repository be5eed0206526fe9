"""Repeating a run from the lake alone."""

from dataclasses import dataclass

import pyarrow as pa

from otolith.flows.assessment.analysing import analyse
from otolith.flows.assessment.record import package_versions
from otolith.flows.modelling import DeliveredFiles, set_up_stock
from otolith.flows.progress import working, working_if_slow
from otolith.flows.services.dask_connection import DaskConnection
from otolith.flows.spool import streams_of
from otolith.schemas.inputs import INPUT_TABLES, Inputs
from otolith.schemas.provenance import RECONCILIATION, USED_DELIVERIES
from otolith.schemas.results import CAUTIONS
from otolith.schemas.results.data import DATA_TABLES
from otolith.schemas.results.runs import RUNS
from otolith.warehouse.inputs.workspace import workspace
from otolith.warehouse.lake import Lake, querying, stored_inputs
from otolith.warehouse.runs.recall import Recalled, recall
from otolith.warehouse.runs.stored_run import StoredRun
from otolith.warehouse.runs.table_differences import first_difference

# These describe the run and its files, or put its results into words.
_NOT_REPEATED = {table.name for table in (RUNS, USED_DELIVERIES, CAUTIONS, *DATA_TABLES)}


@dataclass(frozen=True)
class Reproduction:
    run_id: str
    tables: int
    rows: int
    differences: dict[str, str]
    """By table."""
    other_versions: dict[str, list[str | None]]
    """By package, the run's version and this one, where they differ."""


def reproduce_run(lake: Lake, name: str, dask: DaskConnection, tolerance: float) -> Reproduction:
    """Assess again, on `dask`, the records and settings that the `lake` holds of the run `name`.

    Gives how the inputs and results differ from those stored, by more than the `tolerance`.
    """
    with querying(lake) as reader:
        run = StoredRun(reader, name)
        with working("Reading the records"):
            recalled = recall(lake, run)
        with working("Building the inputs"):
            inputs, reconciliation = _rebuild(recalled)
        with working("Building the model"):
            setup = set_up_stock(recalled.stock, inputs)
        files = DeliveredFiles(recalled.stock, recalled.deliveries, recalled.lake)
        streams = streams_of([{RECONCILIATION.name: reconciliation}, *analyse(setup, files, dask)])

        verdicts, rows = {}, 0
        with working_if_slow("Comparing the results"):
            held = stored_inputs(lake, recalled.stock.name, recalled.lake.at)
            for table in (each.name for each in INPUT_TABLES):
                stored, again = getattr(held, table), getattr(inputs, table)
                verdicts[f"inputs.{table}"] = first_difference(stored, again, tolerance)
                rows += stored.num_rows
            for table in (each for each in run.table_names if each not in _NOT_REPEATED):
                stored = run.as_stored(table)
                again = streams[table].read_all() if table in streams else stored.slice(0, 0)
                if stored.num_rows or again.num_rows:
                    verdicts[f"results.{table}"] = first_difference(stored, again, tolerance)
                    rows += stored.num_rows
    differences = {table: verdict for table, verdict in verdicts.items() if verdict}
    then, now = run.versions, package_versions()
    other = {key: [then[key], now.get(key)] for key in then if then[key] != now.get(key)}
    return Reproduction(run.id, len(verdicts), rows, differences, other)


def _rebuild(recalled: Recalled) -> tuple[Inputs, pa.Table]:
    with workspace(recalled.stock, recalled.deliveries, recalled.lake) as work:
        return work.inputs(), work.provenance()[RECONCILIATION.name]
