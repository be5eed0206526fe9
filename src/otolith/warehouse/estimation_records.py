"""The records that a stock's estimation steps and its production model read."""

from collections.abc import Iterator

import pyarrow as pa

from otolith.schemas.stock import Stock
from otolith.schemas.stock.life_history import FromSpecimens, GrowthEstimation
from otolith.warehouse.inputs.models import models
from otolith.warehouse.inputs.settings.registry import TEXT, TEXTS, Row, setting
from otolith.warehouse.inputs.workspace import Workspace


def estimation_records(work: Workspace) -> dict[str, pa.Table]:
    """By name, the rows of each query of `sql/estimation` that the stock needs."""
    return {name: work.query(models("estimation")[name]) for name in _wanted(work.stock)}


@setting(stock=TEXT, names=TEXTS)
def estimation(stock: Stock) -> Iterator[Row]:
    yield stock.name, sorted(set(_names(stock)))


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
