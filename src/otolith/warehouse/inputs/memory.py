"""A stock's inputs straight from its files, with no lake."""

from collections.abc import Sequence

from otolith.schemas.inputs import Inputs
from otolith.schemas.sources import SOURCES
from otolith.schemas.stock import Stock
from otolith.warehouse.database import Connection, column_definitions, expose, in_memory, literal
from otolith.warehouse.deliveries import Delivery, find_deliveries
from otolith.warehouse.inputs.building import run_models
from otolith.warehouse.inputs.models import staging_models
from otolith.warehouse.stock_file import StockFile
from otolith.warehouse.validation import screen_deliveries


def read_inputs(stock_file: StockFile) -> Inputs:
    """Read a stock's files and build its inputs. Nothing is stored."""
    deliveries = find_deliveries(stock_file)
    screen_deliveries(deliveries)
    with stock_file.locating_errors():
        return build_inputs(stock_file.stock, deliveries)


def build_inputs(stock: Stock, deliveries: Sequence[Delivery]) -> Inputs:
    """The inputs that the stock's settings make of deliveries that have been checked."""
    with in_memory() as connection:
        if all(delivery.records.spool is None for delivery in deliveries):
            connection.execute("SET threads = 1")  # Small tables are done before threads help.
        connection.execute("CREATE SCHEMA raw; CREATE SCHEMA staging")
        for name, source in SOURCES.items():
            own = [delivery for delivery in deliveries if delivery.source.name == name]
            if own:
                parts = [select_raw(connection, delivery, stock.name) for delivery in own]
                connection.execute(f"CREATE VIEW raw.{name} AS {' UNION ALL '.join(parts)}")
            else:
                columns = column_definitions(connection, source.raw_table)
                connection.execute(f"CREATE TABLE raw.{name} ({columns})")
        for model in staging_models():
            connection.execute(f"CREATE VIEW staging.{model.name} AS {model.sql}")
        return run_models(connection, stock)


def select_raw(connection: Connection, delivery: Delivery, stock: str | None) -> str:
    """A query that gives the delivery's rows of its raw table."""
    name = f"delivery_{delivery.id}"
    expose(connection, name, delivery.records)
    return (
        f"SELECT {literal(stock)} AS stock, {literal(delivery.id)} AS delivery_id, "
        f"{literal(delivery.file)} AS file, * FROM temp.{name}"
    )
