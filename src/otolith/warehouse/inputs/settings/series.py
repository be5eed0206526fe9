"""The stock, and how each fleet's landings and discards are made."""

from collections.abc import Iterator
from itertools import pairwise
from typing import get_args

from otolith.schemas.errors import SettingError, suggest
from otolith.schemas.stock import Stock
from otolith.schemas.stock.base import Section
from otolith.schemas.stock.curves import FromTable
from otolith.schemas.stock.fleets import Discards, Landings
from otolith.schemas.units import FISH_PER_COUNT_UNIT, CatchUnit, is_count, is_gutted, kg_per_unit
from otolith.warehouse.inputs.settings.registry import (
    ALL_YEARS,
    FLAG,
    INTEGER,
    NUMBER,
    TEXT,
    TEXTS,
    Row,
    setting,
)

SERIES_KEY = {"fleet": TEXT, "kind": TEXT}


def each_series(stock: Stock) -> Iterator[tuple[str, str, Landings | Discards]]:
    for name, fleet in stock.fleets.items():
        if fleet.landings:
            yield name, "landings", fleet.landings
        if fleet.discards:
            yield name, "discards", fleet.discards


@setting(
    name=TEXT,
    first_year=INTEGER,
    last_year=INTEGER,
    whole_per_gutted=NUMBER,
    fleets=TEXTS,
    surveys=TEXTS,
    quantities=TEXTS,
)
def stock(stock: Stock) -> Iterator[Row]:
    names = (list(stock.fleets), list(stock.surveys), sorted(set(_quantities(stock))))
    yield stock.name, *stock.years, stock.whole_per_gutted, *names


def _quantities(setting: object) -> Iterator[str]:
    """The names that curves anywhere within a setting take from the biology table."""
    if isinstance(setting, FromTable):
        yield setting.table
    members = vars(setting) if isinstance(setting, Section) else setting
    if isinstance(members, dict | list):
        for member in members.values() if isinstance(members, dict) else members:
            yield from _quantities(member)


@setting(unit=TEXT, counts_fish=FLAG, is_gutted=FLAG, size=NUMBER)
def units(_: Stock) -> Iterator[Row]:
    for unit in get_args(CatchUnit):
        size = FISH_PER_COUNT_UNIT[unit] if is_count(unit) else kg_per_unit(unit)
        yield unit, is_count(unit), is_gutted(unit), size


@setting(**SERIES_KEY, source=TEXT, unit=TEXT, counts_fish=FLAG, is_by_gear=FLAG)
def series(stock: Stock) -> Iterator[Row]:
    for fleet, kind, each in each_series(stock):
        counts_fish = is_count(each.unit) if each.unit else each.source != "commercial"
        is_by_gear = isinstance(each, Discards) and each.mortality_by_gear is not None
        yield fleet, kind, each.source, each.unit, counts_fish, is_by_gear


@setting(**SERIES_KEY, first_year=INTEGER, next_year=INTEGER, cv=NUMBER, next_cv=NUMBER)
def cvs(stock: Stock) -> Iterator[Row]:
    """Spans of years with their CV and, if it moves in a line, the CV that it moves to."""
    for fleet, kind, each in each_series(stock):
        if each.cv is None:
            continue
        given = sorted(each.cv.items()) if isinstance(each.cv, dict) else [(0, each.cv)]
        points = [(ALL_YEARS[0], given[0][1]), *given, (ALL_YEARS[1], given[-1][1])]
        is_linear = each.cv_between_years == "linear"
        for (year, cv), (next_year, next_cv) in pairwise(points):
            yield fleet, kind, year, next_year, cv, next_cv if is_linear else None


@setting(**SERIES_KEY, year=INTEGER)
def interpolated_years(stock: Stock) -> Iterator[Row]:
    for fleet, kind, each in each_series(stock):
        yield from ((fleet, kind, year) for year in each.interpolate)


@setting(**SERIES_KEY, year=INTEGER)
def filled_years(stock: Stock) -> Iterator[Row]:
    for fleet, kind, each in each_series(stock):
        for filled in each.f_without_data:
            yield from ((fleet, kind, year) for year in _modelled(filled.years, stock))


def _modelled(span: tuple[int, int], stock: Stock) -> range:
    return range(max(span[0], stock.years[0]), min(span[1], stock.years[1]) + 1)


@setting(**SERIES_KEY, year=INTEGER, either_side=INTEGER, is_geometric=FLAG, with_own_year=FLAG)
def smoothed_years(stock: Stock) -> Iterator[Row]:
    for fleet, kind, each in each_series(stock):
        if smooth := each.smooth:
            how = smooth.either_side, smooth.mean == "geometric", smooth.with_own_year
            yield from ((fleet, kind, year, *how) for year in sorted(set(smooth.years)))


@setting(
    **SERIES_KEY,
    first_year=INTEGER,
    last_year=INTEGER,
    from_first_year=INTEGER,
    from_last_year=INTEGER,
    predictors=TEXTS,
    method=TEXT,
    cv=NUMBER,
)
def back_casts(stock: Stock) -> Iterator[Row]:
    landing = [name for name, fleet in stock.fleets.items() if fleet.landings]
    for fleet, kind, each in each_series(stock):
        if not (cast := each.back_cast):
            continue
        path = f"fleets.{fleet}.{kind}.back_cast"
        others = [name for name in landing if (name, kind) != (fleet, "landings")]
        if unknown := [name for name in cast.of if name not in others]:
            problem = f"'{unknown[0]}' is no other fleet with landings."
            raise SettingError(f"{path}.of", f"{problem} {suggest(unknown[0], others)}")
        if cast.years[0] < stock.years[0]:
            problem = f"The model starts in {stock.years[0]}. Start there or later."
            raise SettingError(f"{path}.years", problem)
        method = cast.method if cast.of else "ramp"
        yield fleet, kind, *cast.years, *cast.from_years, sorted(set(cast.of)), method, cast.cv
