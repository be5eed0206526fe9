"""The assessment's steps, from a stock's files to its report."""

from contextlib import ExitStack
from dataclasses import replace

from distributed import Client
from prefect import flow
from prefect.runtime import flow_run

from otolith.assess.catch_age import Fit, Model, fit_model, fit_tables
from otolith.assess.diagnostics.sensitivities import InputBuilder
from otolith.assess.indices.correlations import correlation_tables
from otolith.flows.assessment.analyses import ANALYSES, Basis
from otolith.flows.assessment.production import production_results
from otolith.flows.assessment.record import Run
from otolith.flows.assessment.steps import step
from otolith.flows.modelling import (
    Models,
    checked_model,
    input_builder,
    models_of,
)
from otolith.flows.progress import working_if_slow
from otolith.flows.reporting import Reported, report_run
from otolith.flows.services.dask_cluster import dask_cluster
from otolith.flows.spool import Spool, spool
from otolith.schemas.errors import InputError
from otolith.warehouse.deliveries import Delivery, find_deliveries
from otolith.warehouse.lake import (
    Lake,
    LakeSnapshot,
    LoadedStock,
    examine_stock,
    known_deliveries,
    load_stock,
)
from otolith.warehouse.stock_file import StockFile, read_stock_file
from otolith.warehouse.validation import validate_deliveries
from otolith.warehouse.validation.scores import Judge, failed_expectations, over_limits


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
    stock_file = _with_options(read_stock_file(stock), replicates, seed)
    run, place = Run(stock_file, flow_run.id), Lake.at(lake)
    with ExitStack() as stack:
        with working_if_slow("Waiting for Dask"):
            cluster = stack.enter_context(dask_cluster(workers, scheduler))
            client = stack.enter_context(cluster.connected())
        loaded, models, build = _load(stock_file, place)
        results = stack.enter_context(spool())
        results.add(loaded.audits)
        with stock_file.locating_errors():
            _analyse(models, client, results, build)
        step("Storing the results", lambda: run.store(place, loaded.snapshot, results.finish()))
    return step("Writing the report", lambda: report_run(place, run.id))


def _with_options(stock_file: StockFile, replicates: int | None, seed: int | None) -> StockFile:
    """Where the production model is the only one, the replicates are its bootstrap's trials."""
    stock = stock_file.stock
    if (production := stock.production) and not stock.fleets:
        if replicates == 1:
            raise InputError("--replicates 1: One trial gives no interval. Give more, or 0.")
        replicates = production.bootstrap.trials if replicates is None else replicates
        bootstrap = production.bootstrap.model_copy(update={"trials": replicates})
        production = production.model_copy(update={"bootstrap": bootstrap})
    options = {"replicates": replicates, "seed": seed}
    given = {name: value for name, value in options.items() if value is not None}
    ensemble = stock.ensemble.model_validate(dict(stock.ensemble) | given)
    changes = {"ensemble": ensemble, "production": production}
    return replace(stock_file, stock=stock.model_copy(update=changes))


def _load(stock_file: StockFile, lake: Lake) -> tuple[LoadedStock, Models, InputBuilder]:
    """A mistake in the files or the settings is found before the lake is touched."""
    stock = stock_file.stock

    def validate() -> tuple[list[Delivery], Judge]:
        deliveries, known = find_deliveries(stock_file), known_deliveries(lake)
        validate_deliveries(deliveries, already_valid=known)
        # A run on unchanged files is spared the import of Great Expectations.
        is_unchanged = not stock.data.ingested and all(one.id in known for one in deliveries)
        return deliveries, over_limits if is_unchanged else failed_expectations

    deliveries, judge = step("Validating the data", validate)
    examined = step(
        "Applying the rules", lambda: examine_stock(lake, stock_file, deliveries, judge)
    )
    doing = "Estimating biology and indices" if stock.needs_preparing else "Checking the model"
    models = step(
        doing, lambda: checked_model(stock_file, deliveries, LakeSnapshot(lake), examined.inputs)
    )
    loaded = step(
        "Loading the lake", lambda: load_stock(lake, stock_file, deliveries, judge, examined)
    )
    if loaded.inputs != models.given:  # The results must be those of what the lake holds.
        with stock_file.locating_errors():
            models = models_of(stock, loaded.inputs)
    as_loaded = LakeSnapshot(lake, loaded.snapshot)
    return loaded, models, input_builder(stock_file, deliveries, models.prepared, as_loaded)


def _analyse(models: Models, client: Client, results: Spool, build: InputBuilder) -> None:
    if models.prepared:
        results.add(models.prepared.tables)
    results.add(correlation_tables(models.indices))
    if models.catch_age and (fit := _fit_base(models.catch_age, results)).converged:
        for analysis in ANALYSES:
            analysis(Basis(models.stock, models.inputs, fit, client, results, build))
    if models.production:
        results.add(production_results(models.production, client))


def _fit_base(model: Model, results: Spool) -> Fit:
    def fit_base() -> Fit:
        fit = fit_model(model)
        results.add(fit_tables(fit))
        return fit

    return step("Fitting the base model", fit_base)
