"""One fit of a stock, without Prefect or Dask, and with nothing stored."""

from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from typing import TYPE_CHECKING, Any, NamedTuple

if TYPE_CHECKING:
    import pyarrow as pa

    from otolith.assess.inference import Fit
    from otolith.assess.results import Results
    from otolith.flows.modelling import StockSetup
    from otolith.report.status import StockStatus
    from otolith.schemas.inputs import Inputs
    from otolith.stock_file import StockFile


class FittedOnce(NamedTuple):
    """A stock's base fit, and what was found on the way to it."""

    setup: "StockSetup"
    fit: "Fit | None"
    """None if the production model is the stock's only one."""
    warnings: "pa.Table"
    """About the data, as in `results.warnings`."""
    findings: "Results"
    """The tables of estimated biology and indices, the production model, and the cautions."""


def fit_once(stock_file: "StockFile", cross_check: bool, lake: str) -> FittedOnce:
    """Reads and checks the data of a `stock_file`, and fits its model.

    With `cross_check`, a production model beside the catch-at-age one is fitted too. The `lake` is
    read only for ingested records.
    """
    from otolith.warehouse.inputs.checks import data_warnings
    from otolith.warehouse.inputs.memory import checked_inputs, screened_deliveries

    store = None
    if stock_file.stock.data.ingested:
        from otolith.warehouse.lake import LakeSnapshot, lake_at

        store = LakeSnapshot(lake_at(lake))
    deliveries = screened_deliveries(stock_file)
    built: Future[Inputs] = Future()

    def build_and_examine() -> "pa.Table":
        with checked_inputs(stock_file, deliveries, store) as (inputs, work):
            built.set_result(inputs)
            return data_warnings(work)

    # DuckDB works on another core while Python loads the model and fits it.
    with ThreadPoolExecutor(1) as background:
        examining = background.submit(build_and_examine)
        from otolith.assess.inference import fit_model
        from otolith.flows.modelling import set_up_stock

        wait([built, examining], return_when=FIRST_COMPLETED)
        if not built.done():
            examining.result()  # Raises what kept the inputs from being built.
        with stock_file.locating_errors():
            setup = set_up_stock(stock_file.stock, built.result(), cross_check=cross_check)
            fitted = fit_model(setup.catch_age) if setup.catch_age else None
            findings = _findings(setup, fitted)
        return FittedOnce(setup, fitted, examining.result(), findings)


def _findings(setup: "StockSetup", fitted: "Fit | None") -> "Results":
    from otolith.assess.cautions.of_fit import cautions_of_fit
    from otolith.assess.cautions.rows import caution_tables
    from otolith.assess.results import combine

    parts = [caution_tables(cautions_of_fit(fitted, setup.inputs) if fitted else ())]
    parts += [setup.prepared.tables] if setup.prepared else []
    if setup.production:
        from otolith.assess.production.tables import production_tables

        parts.append(production_tables(setup.production))
    return combine(parts)


def verdict_of(done: FittedOnce) -> "tuple[StockStatus, list[str]]":
    """The stock's status from a fit that is `done`, and the warnings about it and its data."""
    from otolith.report.cautions import cautions_of_fit
    from otolith.warehouse.checks.findings import open_warnings

    status = _status(done)
    cautions = cautions_of_fit(status, _on_bounds(done.fit) if done.fit else ())
    return status, [*cautions, *open_warnings(done.warnings.to_pylist())]


def _status(done: FittedOnce) -> "StockStatus":
    from otolith.assess.inference.summaries import summarise_fit, summary_tables
    from otolith.assess.inference.tables import weight_tables
    from otolith.assess.results import combine
    from otolith.report.estimated import estimated_of
    from otolith.report.production_status import with_estimates
    from otolith.report.status import StockStatus

    tables, stock = done.findings, done.setup.stock
    if fitted := done.fit:
        summary = summary_tables(fitted.model, "base", [summarise_fit(fitted, 0)])
        tables = combine([summary, weight_tables(fitted), tables])

    def rows_of(name: str) -> list[dict[str, Any]]:
        return tables[name].to_pylist() if name in tables else []

    row, values = (
        tables[name].drop_columns(["analysis", "member"]).to_pylist()[0]
        for name in ("fits", "reference_points")
    )
    rules = stock.reference_points
    status = StockStatus(
        stock.name,
        stock.years[1],
        rules.current_f_years or rules.current_years,
        row,
        values,
        is_ssb_of_next_year=rules.current_ssb == "next_year",
        cautions=rows_of("cautions"),
    )
    return with_estimates(status, estimated_of(rows_of), has_fleets=bool(stock.fleets))


def _on_bounds(fitted: "Fit") -> list[tuple[str, float]]:
    parameters = fitted.model.parameters
    labels, estimates = parameters.labels(), fitted.estimates
    (places,) = (parameters.on_bound(estimates) & parameters.matters).nonzero()
    return [(labels[place][0], estimates[place]) for place in places]
