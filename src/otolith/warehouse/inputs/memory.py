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
    """Read a stock's files and build its inputs. The lake is needed for ingested sources."""
    with checked_inputs(stock_file, screened_deliveries(stock_file), lake) as (inputs, _):
        return inputs


def screened_deliveries(stock_file: StockFile) -> list[Delivery]:
    deliveries = find_deliveries(stock_file)
    screen_deliveries(deliveries)
    return deliveries


@contextmanager
def checked_inputs(
    stock_file: StockFile, deliveries: Sequence[Delivery], lake: Store | None
) -> Iterator[tuple[Inputs, Workspace]]:
    """Inputs in which no check finds an error, and the workspace that can tell more of them."""
    stock = stock_file.stock
    lake = lake if stock.data.ingested else None
    with stock_file.locating_errors(), workspace(stock, deliveries, lake) as work:
        inputs = work.inputs()
        refuse_errors(work)
        yield inputs, work


def build_inputs(stock: Stock, deliveries: Sequence[Delivery], lake: Store | None = None) -> Inputs:
    """The inputs that the stock's settings make of deliveries that have been checked."""
    with workspace(stock, deliveries, lake if stock.data.ingested else None) as work:
        return work.inputs()
