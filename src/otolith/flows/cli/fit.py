"""`otolith fit`."""

from contextlib import ExitStack
from dataclasses import replace
from typing import TYPE_CHECKING, Annotated

import typer

from otolith.flows.api import DEFAULT_LAKE
from otolith.flows.cli.options import AsJson, LakePath, StockPath
from otolith.flows.fitting import estimation_tables, fit_once
from otolith.flows.progress import working_if_slow
from otolith.schemas.errors import SettingError
from otolith.warehouse.startup import without_pandas

if TYPE_CHECKING:
    from otolith.assess.catch_age import Fit
    from otolith.flows.modelling import Models
    from otolith.warehouse.report.standing import Standing
    from otolith.warehouse.stock_file import StockFile

CrossCheck = Annotated[
    bool, typer.Option("--production", help="Also fit the production model that checks it.")
]


def fit(
    stock: StockPath,
    production: CrossCheck = False,
    lake: LakePath = DEFAULT_LAKE,
    as_json: AsJson = False,
) -> None:
    """Fit the model once, to see what an edit does. Nothing is stored.

    Example: otolith fit my-stock --json
    """
    with ExitStack() as hiding:
        hiding.enter_context(without_pandas())
        from otolith.flows.cli.summary import conclude
        from otolith.warehouse.report.cautions import cautions_of_fit
        from otolith.warehouse.stock_file import read_stock_file
        from otolith.warehouse.validation.findings import open_warnings

        stock_file = _with_needed_files(read_stock_file(stock), production)
        if stock_file.stock.needs_preparing:
            hiding.close()  # statsmodels needs pandas.
        with working_if_slow("Fitting the model"):
            models, fitted, warnings = fit_once(stock_file, production, lake)
            standing = _standing(models, fitted)
        cautions = cautions_of_fit(standing, _on_bounds(fitted) if fitted else ())
        conclude(standing, [*cautions, *open_warnings(warnings.to_pylist())], as_json)


def _with_needed_files(stock_file: "StockFile", cross_check: bool) -> "StockFile":
    """Without the files of a cross-check that is not asked for, unless other steps read them."""
    stock = stock_file.stock
    if cross_check and not stock.production:
        with stock_file.locating_errors():
            raise SettingError("production", "is missing. Add it, or leave out --production")
    if cross_check or not stock.fleets or stock.standardisation.steps:
        return stock_file
    data = stock.data.model_copy(update={"yields": [], "other_indices": []})
    return replace(stock_file, stock=stock.model_copy(update={"data": data, "production": None}))


def _standing(models: "Models", fitted: "Fit | None") -> "Standing":
    from otolith.assess.catch_age.summaries import summarise_fit, summary_tables
    from otolith.assess.results import combine
    from otolith.warehouse.report.estimated import estimated_of
    from otolith.warehouse.report.production_standing import with_estimates
    from otolith.warehouse.report.standing import Standing

    parts = [summary_tables(fitted.model, "base", [summarise_fit(fitted, 0)])] if fitted else []
    tables, stock = combine([*parts, *estimation_tables(models)]), models.stock
    row, values = (
        tables[name].drop_columns(["analysis", "member"]).to_pylist()[0]
        for name in ("fits", "reference_points")
    )
    rules = stock.reference_points
    standing = Standing(
        stock.name,
        stock.years[1],
        rules.current_f_years or rules.current_years,
        row,
        values,
        is_ssb_of_next_year=rules.current_ssb == "next_year",
    )
    estimated = estimated_of(lambda name: tables[name].to_pylist() if name in tables else [])
    return with_estimates(standing, estimated, has_fleets=bool(stock.fleets))


def _on_bounds(fitted: "Fit") -> list[tuple[str, float]]:
    from otolith.assess.catch_age.fit import is_on_bound

    parameters = fitted.model.parameters
    labels, estimates = parameters.labels(), fitted.cells[parameters.cells]
    (places,) = (is_on_bound(parameters, estimates) & parameters.matters).nonzero()
    return [(labels[place][0], estimates[place]) for place in places]
