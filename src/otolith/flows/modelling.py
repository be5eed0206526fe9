"""From a stock file to its model, without the lake."""

from collections.abc import Sequence

from otolith.assess.catch_age import Model, build_model
from otolith.assess.compiled import needs_compiling
from otolith.assess.diagnostics.retrospective import peeled_stock
from otolith.assess.ensemble.checks import check_ensemble
from otolith.flows.progress import messages
from otolith.warehouse.deliveries import Delivery
from otolith.warehouse.inputs import build_inputs
from otolith.warehouse.stock_file import StockFile


def announce_compilation() -> None:
    if needs_compiling():
        messages.print("The model will be compiled first. That is done once, in under a minute.")


def checked_model(stock_file: StockFile, deliveries: Sequence[Delivery]) -> Model:
    """Also refuses the settings that a run would otherwise trip over only after its base fit."""
    stock = stock_file.stock
    with stock_file.locating_errors():
        inputs = build_inputs(stock, deliveries)
        model = build_model(stock, inputs)
        check_ensemble(model, inputs)
        for years_off in stock.retrospective.changes:
            peeled_stock(stock, years_off)
    return model
