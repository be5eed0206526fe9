"""From a stock file to its model, without the lake."""

from collections.abc import Sequence
from dataclasses import replace

from otolith.assess.catch_age import Model, build_model
from otolith.assess.compiled import needs_compiling
from otolith.assess.diagnostics.sensitivities import InputBuilder
from otolith.assess.diagnostics.suite import check_diagnostics
from otolith.assess.ensemble.checks import check_ensemble
from otolith.assess.projections.checks import check_projections
from otolith.flows.progress import messages
from otolith.schemas.errors import InputError
from otolith.schemas.inputs import Inputs
from otolith.schemas.stock import Stock
from otolith.warehouse.deliveries import Delivery, find_deliveries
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
        check_projections(model)
        check_diagnostics(model, inputs, input_builder(stock_file, deliveries))
    return model


def input_builder(stock_file: StockFile, deliveries: Sequence[Delivery]) -> InputBuilder:
    """Builds a changed stock's inputs, from no files but these, which the lake records."""
    by_id = {one.id: one for one in deliveries}

    def build(stock: Stock) -> Inputs:
        if stock.data == stock_file.stock.data:
            return build_inputs(stock, deliveries)
        wanted = find_deliveries(replace(stock_file, stock=stock))
        for one in wanted:
            if one.id not in by_id:
                raise InputError(
                    f"reads {one.file} where the base run does not, or in another way. It can "
                    "only leave files out. To try other data, run a copy of the stock."
                )
        return build_inputs(stock, [by_id[one.id] for one in wanted])

    return build
