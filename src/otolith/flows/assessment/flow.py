"""The assessment's steps, from a stock's files to its report."""

from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import replace
from functools import partial

import pyarrow as pa
from prefect import flow
from prefect.runtime import flow_run

from otolith.flows.assessment.analysing import analyse, with_options
from otolith.flows.assessment.artifacts import publish
from otolith.flows.assessment.record import Run
from otolith.flows.assessment.retrying import retried
from otolith.flows.assessment.steps import step
from otolith.flows.modelling import DeliveredFiles, Models, checked_model, models_of
from otolith.flows.progress import working_if_slow
from otolith.flows.reporting import Reported, report_run
from otolith.flows.services.dask_cluster import dask_cluster
from otolith.flows.spool import spool
from otolith.stock_file import StockFile, read_stock_file
from otolith.warehouse.checks import check_deliveries
from otolith.warehouse.intake.deliveries import Delivery, find_deliveries
from otolith.warehouse.lake import (
    Lake,
    LakeSnapshot,
    LoadedStock,
    check_stock,
    known_deliveries,
    lake_at,
    load_stock,
)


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

    After a fault that may pass, it tries again once for each of `pauses_seconds`.
    """
    stock_file = read_stock_file(stock)
    stock_file = replace(stock_file, stock=with_options(stock_file.stock, replicates, seed))
    place = lake_at(lake)
    attempt = partial(_assess_and_store, stock_file, place, workers, scheduler)
    run_id = retried("Assessing", attempt, pauses_seconds)
    # Apart from the rest, or a fault here would store the run twice.
    write = partial(step, "Writing the report", partial(report_run, place, run_id))
    done = retried("Reporting", write, pauses_seconds)
    publish(done)
    return done


def _assess_and_store(
    stock_file: StockFile, place: Lake, workers: int | None, scheduler: str | None
) -> str:
    run = Run(stock_file, flow_run.id)
    with ExitStack() as stack:
        with working_if_slow("Waiting for Dask"):
            cluster = stack.enter_context(dask_cluster(workers, scheduler))
            client = stack.enter_context(cluster.connected())
        loaded, models, files = _load(stock_file, place)
        results = stack.enter_context(spool())
        results.add(loaded.data_tables)
        with stock_file.locating_errors():
            analyse(models, client, results, files)
        step("Storing the results", lambda: run.store(place, loaded.snapshot, results.finish()))
    return run.id


def _load(stock_file: StockFile, lake: Lake) -> tuple[LoadedStock, Models, DeliveredFiles]:
    """A mistake in the files or the settings is found before the lake is touched."""
    stock = stock_file.stock

    def validate() -> tuple[list[Delivery], pa.Table]:
        deliveries = find_deliveries(stock_file)
        return deliveries, check_deliveries(deliveries, already_valid=known_deliveries(lake))

    deliveries, validations = step("Validating the data", validate)
    examined = step("Applying the rules", lambda: check_stock(lake, stock_file, deliveries))
    doing = "Estimating biology and indices" if stock.needs_preparing else "Checking the model"
    models = step(
        doing, lambda: checked_model(stock_file, deliveries, LakeSnapshot(lake), examined.inputs)
    )
    loaded = step(
        "Loading the lake", lambda: load_stock(lake, stock_file, deliveries, examined, validations)
    )
    if loaded.inputs != models.given:  # The results must be those of what the lake holds.
        with stock_file.locating_errors():
            models = models_of(stock, loaded.inputs)
    as_loaded = LakeSnapshot(lake, loaded.snapshot)
    return loaded, models, DeliveredFiles(stock, deliveries, as_loaded)
