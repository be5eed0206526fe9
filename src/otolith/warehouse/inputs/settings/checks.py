"""What the checks need to know of the stock."""

from collections.abc import Iterator

from otolith.schemas.sources import RECORD_SOURCES
from otolith.schemas.stock import Stock
from otolith.schemas.stock.parameters import Estimate
from otolith.schemas.units import KG_PER_MASS_UNIT
from otolith.warehouse.inputs.settings import accounts
from otolith.warehouse.inputs.settings.purposes import SAMPLED_SECTORS
from otolith.warehouse.inputs.settings.records import provider_of, rules_of, takes_records
from otolith.warehouse.inputs.settings.registry import (
    ALL_YEARS,
    INTEGER,
    NUMBER,
    TEXT,
    Row,
    setting,
)

# Importing a module declares its tables.
_MODULES = (accounts,)
# Enough to compare numbers with weights, where only a factor of 100 matters.
_USUAL_SHARE_OF_LINF, _USUAL_KG = 0.6, 2.0


@setting(linf_mm=NUMBER, usual_mm=NUMBER, usual_kg=NUMBER)
def usual_fish(stock: Stock) -> Iterator[Row]:
    given = stock.growth.linf_mm if stock.growth else None
    linf_mm = given.start if isinstance(given, Estimate) else given
    if not isinstance(linf_mm, float) or linf_mm <= 0:
        yield None, None, _USUAL_KG
    elif relation := stock.length_weight:
        usual_mm = _USUAL_SHARE_OF_LINF * linf_mm
        yield linf_mm, usual_mm, relation.a * usual_mm**relation.b * KG_PER_MASS_UNIT[relation.unit]
    else:
        yield linf_mm, None, _USUAL_KG


@setting(midpoint=NUMBER)
def length_midpoints(stock: Stock) -> Iterator[Row]:
    yield from ((midpoint,) for midpoint in stock.length_bins.midpoints_mm or ())


@setting(source=TEXT, provider=TEXT)
def providers(_: Stock) -> Iterator[Row]:
    for source in RECORD_SOURCES:
        yield source.name, provider_of(source)


@setting(source=TEXT)
def sample_sources(stock: Stock) -> Iterator[Row]:
    yield from ((name,) for name in SAMPLED_SECTORS if stock.data.has(name))


@setting(year=INTEGER)
def charter_years(stock: Stock) -> Iterator[Row]:
    """Those in which only the charter share of MRIP's for-hire mode is kept."""
    if for_hire := rules_of(stock).recreational.for_hire:
        first, last = max(for_hire.years[0], ALL_YEARS[0]), min(for_hire.years[1], ALL_YEARS[1])
        yield from ((year,) for year in range(first, last + 1))


@setting(withheld=TEXT)
def leaving_out(stock: Stock) -> Iterator[Row]:
    withheld = rules_of(stock).commercial.withheld
    if withheld == "leave_out" and takes_records(stock, "commercial"):
        yield (withheld,)
