"""Repeating a run from the lake alone."""

from dataclasses import dataclass

import pyarrow as pa
from distributed import Client

from otolith.flows.assessment.analysing import analyse
from otolith.flows.assessment.record import package_versions
from otolith.flows.assessment.steps import step
from otolith.flows.modelling import DeliveredFiles, models_of
from otolith.flows.progress import working_if_slow
from otolith.flows.spool import spool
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


def reproduce_run(lake: Lake, name: str, client: Client, tolerance: float) -> Reproduction:
    with querying(lake) as reader, spool() as results:
        run = StoredRun(reader, name)
        recalled = step("Reading the records", lambda: recall(lake, run))
        inputs, reconciliation = step("Building the inputs", lambda: _rebuild(recalled))
        results.add({RECONCILIATION.name: reconciliation})
        models = step("Building the model", lambda: models_of(recalled.stock, inputs))
        files = DeliveredFiles(recalled.stock, recalled.deliveries, recalled.lake)
        analyse(models, client, results, files)

        verdicts, rows, streams = {}, 0, results.finish()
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
