"""One fit of a stock, without Prefect or Dask, and with nothing stored."""

from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    import pyarrow as pa

    from otolith.assess.catch_age import Fit
    from otolith.assess.results import Results
    from otolith.flows.modelling import Models
    from otolith.schemas.inputs import Inputs
    from otolith.warehouse.stock_file import StockFile


class FittedOnce(NamedTuple):
    models: "Models"
    fit: "Fit | None"
    """None if the production model is the stock's only one."""
    warnings: "pa.Table"
    """About the data, as in `results.warnings`."""


def fit_once(stock_file: "StockFile", cross_check: bool, lake: str) -> FittedOnce:
    from otolith.warehouse.inputs.audits import data_warnings
    from otolith.warehouse.inputs.memory import checked_inputs, screened_deliveries

    store = None
    if stock_file.stock.data.ingested:
        from otolith.warehouse.lake import Lake, LakeSnapshot

        store = LakeSnapshot(Lake.at(lake))
    deliveries = screened_deliveries(stock_file)
    built: Future[Inputs] = Future()

    def build_and_examine() -> "pa.Table":
        with checked_inputs(stock_file, deliveries, store) as (inputs, work):
            built.set_result(inputs)
            return data_warnings(work)

    # DuckDB works on another core while Python loads the model and fits it.
    with ThreadPoolExecutor(1) as background:
        examining = background.submit(build_and_examine)
        from otolith.assess.catch_age import fit_model
        from otolith.flows.modelling import models_of

        wait([built, examining], return_when=FIRST_COMPLETED)
        if not built.done():
            examining.result()  # Raises what kept the inputs from being built.
        with stock_file.locating_errors():
            models = models_of(stock_file.stock, built.result(), cross_check=cross_check)
            fitted = fit_model(models.catch_age) if models.catch_age else None
        return FittedOnce(models, fitted, examining.result())


def estimation_tables(models: "Models") -> "list[Results]":
    """Those of estimated biology and indices, and of the production model."""
    parts = [models.prepared.tables] if models.prepared else []
    if models.production:
        from otolith.assess.production.tables import production_tables

        parts.append(production_tables(models.production))
    return parts
