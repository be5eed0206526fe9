"""`otolith fit`."""

from contextlib import ExitStack
from dataclasses import replace
from typing import TYPE_CHECKING, Annotated

import typer

from otolith.flows.api import DEFAULT_LAKE
from otolith.flows.cli.options import AsJson, LakePath, StockPath
from otolith.flows.fitting import fit_once, verdict_of
from otolith.flows.progress import working_if_slow
from otolith.schemas.errors import SettingError
from otolith.warehouse.startup import without_pandas

if TYPE_CHECKING:
    from otolith.stock_file import StockFile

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
        from otolith.stock_file import read_stock_file

        stock_file = _with_needed_files(read_stock_file(stock), production)
        if stock_file.stock.needs_preparing:
            hiding.close()  # statsmodels needs pandas.
        with working_if_slow("Fitting the model"):
            status, cautions = verdict_of(fit_once(stock_file, production, lake))
        conclude(status, cautions, as_json)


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
