"""The assessment's steps, from a stock's files to its report."""

from contextlib import ExitStack
from dataclasses import replace

from distributed import Client
from prefect import flow
from prefect.runtime import flow_run

from otolith.assess.catch_age import Fit, build_model, fit_model, fit_tables
from otolith.assess.diagnostics.sensitivities import InputBuilder
from otolith.flows.assessment.analyses import ANALYSES, Basis
from otolith.flows.assessment.record import Run
from otolith.flows.assessment.steps import step
from otolith.flows.modelling import announce_compilation, checked_model, input_builder
from otolith.flows.progress import working_if_slow
from otolith.flows.reporting import Reported, report_run
from otolith.flows.services.dask_cluster import dask_cluster
from otolith.flows.spool import Spool, spool
from otolith.schemas.inputs import Inputs
from otolith.schemas.stock import Stock
from otolith.warehouse.deliveries import Delivery, find_deliveries
from otolith.warehouse.lake import Lake, LoadedStock, known_deliveries, load_stock
from otolith.warehouse.stock_file import StockFile, read_stock_file
from otolith.warehouse.validation import validate_deliveries


@flow(name="assess", persist_result=False)
def assess(
    stock: str,
    lake: str,
    replicates: int | None = None,
    seed: int | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
) -> Reported:
    """Assess the stock in a folder, store the results in the lake, and write the report."""
    stock_file = _with_ensemble(read_stock_file(stock), replicates=replicates, seed=seed)
    run, place = Run(stock_file, flow_run.id), Lake.at(lake)
    with ExitStack() as stack:
        with working_if_slow("Waiting for Dask"):
            cluster = stack.enter_context(dask_cluster(workers, scheduler))
            client = stack.enter_context(cluster.connected())
        loaded, build = _load(stock_file, place)
        results = stack.enter_context(spool())
        with stock_file.locating_errors():
            _analyse(stock_file.stock, loaded.inputs, client, results, build)
        step("Storing the results", lambda: run.store(place, loaded.snapshot, results.finish()))
    return step("Writing the report", lambda: report_run(place, run.id))


def _with_ensemble(stock_file: StockFile, **options: int | None) -> StockFile:
    stock = stock_file.stock
    given = {name: value for name, value in options.items() if value is not None}
    ensemble = stock.ensemble.model_validate(dict(stock.ensemble) | given)
    return replace(stock_file, stock=stock.model_copy(update={"ensemble": ensemble}))


def _load(stock_file: StockFile, lake: Lake) -> tuple[LoadedStock, InputBuilder]:
    """A mistake in the files or the settings is found before the lake is touched."""

    def validate() -> list[Delivery]:
        deliveries = find_deliveries(stock_file)
        validate_deliveries(deliveries, already_valid=known_deliveries(lake))
        return deliveries

    deliveries = step("Validating the data", validate)
    announce_compilation()
    step("Checking the model", lambda: checked_model(stock_file, deliveries))
    loaded = step("Loading the lake", lambda: load_stock(lake, stock_file, deliveries))
    return loaded, input_builder(stock_file, deliveries)


def _analyse(
    stock: Stock, inputs: Inputs, client: Client, results: Spool, build: InputBuilder
) -> None:
    def fit_base() -> Fit:
        fit = fit_model(build_model(stock, inputs))
        results.add(fit_tables(fit))
        return fit

    fit = step("Fitting the base model", fit_base)
    if fit.converged:
        for analysis in ANALYSES:
            analysis(Basis(stock, inputs, fit, client, results, build))
