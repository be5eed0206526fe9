"""The tasks that take a stock's files to the lake, and set up its models."""

from typing import NamedTuple

import pyarrow as pa

from otolith.assess.results import Results
from otolith.flows.modelling import DeliveredFiles, StockSetup, checked_setup, set_up_stock
from otolith.flows.tasks import task
from otolith.stock_file import StockFile
from otolith.warehouse.checks import check_deliveries
from otolith.warehouse.intake.deliveries import Delivery, find_deliveries
from otolith.warehouse.lake import Lake, LakeSnapshot, check_stock, known_deliveries, load_stock
from otolith.warehouse.lake.loading import CheckedStock


class Loaded(NamedTuple):
    """A stock as the lake holds it."""

    setup: StockSetup
    files: DeliveredFiles
    snapshot: int
    data_tables: Results
    """The result tables that explain the inputs."""


class _Delivered(NamedTuple):
    deliveries: list[Delivery]
    expectations: pa.Table
    """Their outcomes, for the lake's record."""


def load(stock_file: StockFile, lake: Lake) -> Loaded:
    """A mistake in the `stock_file` or its data is found before the `lake` is touched."""
    delivered = _check_data(stock_file, lake)
    built = _apply_rules(stock_file, lake, delivered)
    has_estimates = stock_file.stock.needs_preparing
    set_up = _set_up.named("Estimating biology and indices") if has_estimates else _set_up
    setup = set_up(stock_file, lake, delivered, built)
    return _load_lake(stock_file, lake, delivered, built, setup)


@task("Validating the data")
def _check_data(stock_file: StockFile, lake: Lake) -> _Delivered:
    deliveries = find_deliveries(stock_file)
    expectations = check_deliveries(deliveries, already_valid=known_deliveries(lake))
    return _Delivered(deliveries, expectations)


@task("Applying the rules")
def _apply_rules(stock_file: StockFile, lake: Lake, delivered: _Delivered) -> CheckedStock:
    return check_stock(lake, stock_file, delivered.deliveries)


@task("Checking the model")
def _set_up(
    stock_file: StockFile, lake: Lake, delivered: _Delivered, built: CheckedStock
) -> StockSetup:
    return checked_setup(stock_file, delivered.deliveries, LakeSnapshot(lake), built.inputs)


@task("Loading the lake")
def _load_lake(
    stock_file: StockFile, lake: Lake, delivered: _Delivered, built: CheckedStock, setup: StockSetup
) -> Loaded:
    stock, (deliveries, expectations) = stock_file.stock, delivered
    held = load_stock(lake, stock_file, deliveries, built, expectations)
    if held.inputs != setup.given:  # The results must be those of what the lake holds.
        with stock_file.locating_errors():
            setup = set_up_stock(stock, held.inputs)
    files = DeliveredFiles(stock, deliveries, LakeSnapshot(lake, held.snapshot))
    return Loaded(setup, files, held.snapshot, held.data_tables)
