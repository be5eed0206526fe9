"""The assessment, from a stock's files to its report."""

from collections.abc import Sequence
from contextlib import closing
from dataclasses import replace

from prefect import flow
from prefect.runtime import flow_run

from otolith.flows.assessment.analysing import analyse
from otolith.flows.assessment.artifacts import publish
from otolith.flows.assessment.loading import Loaded, load
from otolith.flows.assessment.options import with_options
from otolith.flows.assessment.record import Run
from otolith.flows.reporting import Reported, report_run
from otolith.flows.services.dask_connection import DaskConnection
from otolith.flows.spool import Tables, streams_of
from otolith.flows.tasks import is_retry, on_prefect, task
from otolith.stock_file import read_stock_file
from otolith.warehouse.lake import Lake, lake_at


@flow(name="assess", persist_result=False)
def assess(
    stock: str,
    lake: str,
    replicates: int | None = None,
    seed: int | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    pauses_seconds: Sequence[int] = (),
) -> Reported:
    """Assess the stock in a folder, store the results in the lake, and write the report.

    Args:
        stock: The stock's folder.
        lake: The lake's folder or address.
        replicates: Ensemble refits, in place of the stock file's number.
        seed: Seed of random draws, in place of the stock file's.
        workers: How many Dask workers to start here.
        scheduler: The address of a Dask scheduler, in place of those.
        pauses_seconds: After a fault that may pass, its task is tried again after each of these.
    """
    stock_file = read_stock_file(stock)
    stock_file = replace(stock_file, stock=with_options(stock_file.stock, replicates, seed))
    place, run = lake_at(lake), Run(stock_file, flow_run.id)
    with on_prefect(pauses_seconds):
        with closing(DaskConnection(workers, scheduler)) as dask:
            _await_workers(dask)
            loaded = load(stock_file, place)
            with stock_file.locating_errors():
                results = analyse(loaded.setup, loaded.files, dask)
        run_id = _store(run, place, loaded, results)
        del loaded, results  # The report reads the lake alone, and can use their memory.
        done = _report(place, run_id)
    publish(done)
    return done


@task("Waiting for Dask", is_announced=False)
def _await_workers(dask: DaskConnection) -> DaskConnection:
    dask.connect()
    return dask


@task("Storing the results")
def _store(run: Run, lake: Lake, loaded: Loaded, results: list[Tables]) -> str:
    # A fault may have come after the commit, and the run must not be stored twice.
    if not (is_retry() and run.is_stored(lake)):
        run.store(lake, loaded.snapshot, streams_of([loaded.data_tables, *results]))
    return run.id


@task("Writing the report")
def _report(lake: Lake, run_id: str) -> Reported:
    return report_run(lake, run_id)
