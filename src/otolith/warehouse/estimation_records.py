"""The records that a stock's estimation steps and its production model read."""

from collections.abc import Iterator

import pyarrow as pa

from otolith.schemas.stock import Stock
from otolith.schemas.stock.life_history import FromSpecimens, GrowthEstimation
from otolith.warehouse.database import Connection, hold


def estimation_records(connection: Connection, stock: Stock) -> dict[str, pa.Table]:
    """By name, the rows of each query of `sql/estimation` that the stock needs."""
    # Imported here, as that package's own modules import this one.
    from otolith.warehouse.inputs.models import Rules, models

    wanted = dict.fromkeys(_wanted(stock))
    if not wanted:
        return {}
    names = pa.array([sorted(set(_names(stock)))], pa.list_(pa.string()))
    hold(connection, "setting_estimation", pa.table({"stock": [stock.name], "names": names}))
    rules, records = Rules(connection), {}
    for name in wanted:
        model = models("estimation")[name]
        rules.prepare(model)
        records[name] = connection.execute(model.sql).to_arrow_table()
    return records


def _wanted(stock: Stock) -> Iterator[str]:
    if stock.life_history.steps:
        yield "specimens"
        if stock.life_history.sampled_fish:
            yield "sampled_fish"
    if stock.life_history.ageing_error:
        yield "age_readings"
    yield from (step.source for step in stock.standardisation.from_trips.values())
    if stock.standardisation.steps or stock.production:
        yield "other_indices"
    if stock.production:
        yield "yields"


def _names(stock: Stock) -> Iterator[str]:
    """The fleets and indices that the stock file names, anywhere."""
    yield from (*stock.fleets, *stock.surveys, *stock.standardisation.steps)
    yield from stock.production.indices if stock.production else ()
    for merging in stock.standardisation.merged.values():
        yield from merging.indices
    asked = stock.life_history
    for step in (*dict(asked).values(), *asked.conversions, *asked.growth_curves.values()):
        yield from step.fleets if isinstance(step, FromSpecimens) else ()
        yield from step.size_limits if isinstance(step, GrowthEstimation) else ()
