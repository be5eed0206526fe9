"""One fit of a stock, without Prefect or Dask, and with nothing stored."""

from concurrent.futures import ThreadPoolExecutor
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from otolith.assess.catch_age import Fit
    from otolith.assess.results import Results
    from otolith.flows.modelling import Models
    from otolith.warehouse.stock_file import StockFile


def fit_once(stock_file: "StockFile", cross_check: bool, lake: str) -> "tuple[Models, Fit | None]":
    """There is no `Fit` if the production model is the stock's only one."""
    from otolith.warehouse.inputs import read_inputs

    store = None
    if stock_file.stock.data.ingested:
        from otolith.warehouse.lake import Lake, LakeSnapshot

        store = LakeSnapshot(Lake.at(lake))
    # DuckDB builds the inputs on another core while Python loads the model.
    with ThreadPoolExecutor(1) as background:
        reading = background.submit(read_inputs, stock_file, store)
        from otolith.assess.catch_age import fit_model
        from otolith.flows.modelling import models_of

    inputs = reading.result()
    with stock_file.locating_errors():
        models = models_of(stock_file.stock, inputs, cross_check=cross_check)
        return models, fit_model(models.catch_age) if models.catch_age else None


def estimation_tables(models: "Models") -> "list[Results]":
    """Those of estimated biology and indices, and of the production model."""
    parts = [models.prepared.tables] if models.prepared else []
    if models.production:
        from otolith.assess.production.tables import production_tables

        parts.append(production_tables(models.production))
    return parts
