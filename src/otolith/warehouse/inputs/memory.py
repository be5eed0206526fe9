"""A stock's inputs, without storing anything."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from otolith.schemas.inputs import Inputs
from otolith.schemas.stock import Stock
from otolith.stock_file import StockFile
from otolith.warehouse.checks import screen_deliveries
from otolith.warehouse.inputs.checks import refuse_errors
from otolith.warehouse.inputs.workspace import Store, Workspace, workspace
from otolith.warehouse.intake.deliveries import Delivery, find_deliveries


def read_inputs(stock_file: StockFile, lake: Store | None = None) -> Inputs:
    """Read the files that a `stock_file` lists, check them, and apply its rules.

    The `lake` is needed only for ingested sources, and is not changed. Gives the model's tables,
    and the records for the estimation steps. Raises InputError, with the place and a remedy, if a
    check finds an error. Warnings are not looked for.
    """
    with checked_inputs(stock_file, screened_deliveries(stock_file), lake) as (inputs, _):
        return inputs


def screened_deliveries(stock_file: StockFile) -> list[Delivery]:
    """The files that a `stock_file` lists, once each has met the expectations of its source."""
    deliveries = find_deliveries(stock_file)
    screen_deliveries(deliveries)
    return deliveries


@contextmanager
def checked_inputs(
    stock_file: StockFile, deliveries: Sequence[Delivery], lake: Store | None
) -> Iterator[tuple[Inputs, Workspace]]:
    """Inputs in which no check finds an error, and the workspace that can tell more of them.

    They are built from the `deliveries`, and any ingested sources in the `lake`, by the rules of
    the `stock_file`. An error in a setting is given its line in that file.
    """
    stock = stock_file.stock
    lake = lake if stock.data.ingested else None
    with stock_file.locating_errors(), workspace(stock, deliveries, lake) as work:
        inputs = work.inputs()
        refuse_errors(work)
        yield inputs, work


def build_inputs(stock: Stock, deliveries: Sequence[Delivery], lake: Store | None = None) -> Inputs:
    """The inputs that the rules of a `stock` make of `deliveries` that have been checked.

    The `lake` gives any ingested sources. Only the checks that the rules depend on are run.
    """
    with workspace(stock, deliveries, lake if stock.data.ingested else None) as work:
        return work.inputs()
