"""The records that a stock's estimation steps and its production model read."""

from collections.abc import Iterator

from otolith.schemas.stock import Stock
from otolith.schemas.stock.life_history import FromSpecimens, GrowthEstimation
from otolith.schemas.stock.records.codes import spelt_out
from otolith.warehouse.inputs.settings.records import rules_of
from otolith.warehouse.inputs.settings.registry import FLAG, TEXT, TEXTS, Row, setting


def estimation_queries(stock: Stock) -> list[str]:
    """Those of `sql/estimation` that the stock needs."""
    is_needed = {
        "specimens": stock.life_history.steps,
        "age_readings": stock.life_history.ageing_error,
        "other_indices": stock.standardisation.steps or stock.production,
        "yields": stock.production,
    }
    sources = {step.source for step in stock.standardisation.from_trips.values()}
    return [name for name, needed in is_needed.items() if needed] + sorted(sources)


@setting(names=TEXTS, logbook_areas=TEXTS)
def estimation(stock: Stock) -> Iterator[Row]:
    yield sorted(set(_names(stock))), spelt_out(rules_of(stock).logbook.areas)


@setting(source=TEXT)
def trip_sources(stock: Stock) -> Iterator[Row]:
    """The providers' records from which indices are standardised."""
    sources = {step.source for step in stock.standardisation.from_trips.values()}
    yield from ((source,) for source in sorted(sources - {"trips"}))


@setting(is_used=FLAG)
def logbook_pounds(stock: Stock) -> Iterator[Row]:
    shares = [rule for rule in rules_of(stock).commercial.area if rule.share_from]
    if shares or ("logbook",) in trip_sources(stock):
        yield (True,)


@setting(is_used=FLAG)
def sampled_specimens(stock: Stock) -> Iterator[Row]:
    if stock.life_history.sampled_fish:
        yield (True,)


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
