"""`otolith fit`."""

from concurrent.futures import ThreadPoolExecutor
from typing import TYPE_CHECKING

from otolith.flows.cli.options import AsJson, StockPath
from otolith.flows.progress import working_if_slow
from otolith.warehouse.startup import without_pandas

if TYPE_CHECKING:
    from otolith.assess.catch_age import Fit
    from otolith.warehouse.report.standing import Standing


def fit(stock: StockPath, as_json: AsJson = False) -> None:
    """Fit the model once, to see what an edit does. Nothing is stored.

    Example: otolith fit my-stock --json
    """
    with without_pandas():
        from otolith.flows.cli.summary import conclude
        from otolith.warehouse.report.cautions import cautions_of_fit

        with working_if_slow("Fitting the model"):
            fitted = _fit(stock)
            standing = _standing(fitted)
        conclude(standing, cautions_of_fit(standing, _on_bounds(fitted)), as_json)


def _fit(stock: str) -> "Fit":
    from otolith.warehouse.inputs import read_inputs
    from otolith.warehouse.stock_file import read_stock_file

    stock_file = read_stock_file(stock)
    # DuckDB builds the inputs on another core while Python loads the model.
    with ThreadPoolExecutor(1) as background:
        reading = background.submit(read_inputs, stock_file)
        from otolith.assess.catch_age import build_model, fit_model
        from otolith.flows.modelling import announce_compilation

    inputs = reading.result()
    announce_compilation()
    with stock_file.locating_errors():
        return fit_model(build_model(stock_file.stock, inputs))


def _standing(fitted: "Fit") -> "Standing":
    from otolith.assess.catch_age.summaries import summarise_fit, summary_tables
    from otolith.warehouse.report.standing import Standing

    stock = fitted.model.stock
    tables = summary_tables(fitted.model, "base", [summarise_fit(fitted, 0)])
    row, values = (
        tables[name].drop_columns(["analysis", "member"]).to_pylist()[0]
        for name in ("fits", "reference_points")
    )
    return Standing(stock.name, stock.years[1], stock.reference_points.current_years, row, values)


def _on_bounds(fitted: "Fit") -> list[str]:
    from otolith.assess.catch_age.fit import is_on_bound

    parameters = fitted.model.parameters
    flags = is_on_bound(parameters, fitted.cells[parameters.cells]) & parameters.matters
    return [path for (path, _), flag in zip(parameters.labels(), flags, strict=True) if flag]
