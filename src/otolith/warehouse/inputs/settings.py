"""The stock file's data settings as tables, so that no name or value becomes part of a query."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any, get_args

import pyarrow as pa

from otolith.schemas.errors import SettingError
from otolith.schemas.stock import Stock
from otolith.schemas.stock.base import Section
from otolith.schemas.stock.curves import FromTable
from otolith.schemas.stock.fleets import Discards, Landings
from otolith.schemas.units import FISH_PER_COUNT_UNIT, CatchUnit, is_count, is_gutted, kg_per_unit

_TEXT, _INTEGER, _NUMBER, _FLAG = pa.string(), pa.int64(), pa.float64(), pa.bool_()
_NAMES = pa.list_(_TEXT)
_BEFORE_ALL_YEARS, _AFTER_ALL_YEARS = 0, 9999

Row = tuple[Any, ...]


def setting_tables(stock: Stock) -> dict[str, pa.Table]:
    """By NAME, the tables that the SQL reads as `setting_NAME`."""
    series = list(_series(stock))
    keyed = {"fleet": _TEXT, "kind": _TEXT}
    return {
        "stock": _stock_table(stock),
        "units": _table(
            [_unit_row(unit) for unit in get_args(CatchUnit)],
            {"unit": _TEXT, "counts_fish": _FLAG, "is_gutted": _FLAG, "size": _NUMBER},
        ),
        "series": _table(
            [(*key, each.source, each.unit) for key, each in series],
            keyed | {"source": _TEXT, "unit": _TEXT},
        ),
        "gears": _table(list(_fleet_by_gear(stock).items()), {"gear": _TEXT, "fleet": _TEXT}),
        "cvs": _table(
            [(*key, *period) for key, each in series for period in _cv_periods(each)],
            keyed
            | {"first_year": _INTEGER, "next_year": _INTEGER, "cv": _NUMBER, "next_cv": _NUMBER},
        ),
        "interpolated_years": _table(
            [(*key, year) for key, each in series for year in each.interpolate],
            keyed | {"year": _INTEGER},
        ),
        "filled_years": _table(
            [(*key, year) for key, each in series for year in _filled_years(each, stock)],
            keyed | {"year": _INTEGER},
        ),
    }


def _table(rows: list[Row], columns: dict[str, pa.DataType]) -> pa.Table:
    named = [dict(zip(columns, row, strict=True)) for row in rows]
    return pa.Table.from_pylist(named, schema=pa.schema(columns))


def _stock_table(stock: Stock) -> pa.Table:
    names = (list(stock.fleets), list(stock.surveys), sorted(set(_quantities(stock))))
    return _table(
        [(stock.name, *stock.years, stock.whole_per_gutted, *names)],
        {"name": _TEXT, "first_year": _INTEGER, "last_year": _INTEGER, "whole_per_gutted": _NUMBER}
        | {"fleets": _NAMES, "surveys": _NAMES, "quantities": _NAMES},
    )


def _quantities(setting: object) -> Iterator[str]:
    """The names that curves anywhere within a setting take from the biology table."""
    if isinstance(setting, FromTable):
        yield setting.table
    members = vars(setting) if isinstance(setting, Section) else setting
    if isinstance(members, dict | list):
        for member in members.values() if isinstance(members, dict) else members:
            yield from _quantities(member)


def _unit_row(unit: str) -> Row:
    size = FISH_PER_COUNT_UNIT[unit] if is_count(unit) else kg_per_unit(unit)
    return unit, is_count(unit), is_gutted(unit), size


def _series(stock: Stock) -> Iterator[tuple[tuple[str, str], Landings | Discards]]:
    for name, fleet in stock.fleets.items():
        if fleet.landings:
            yield (name, "landings"), fleet.landings
        if fleet.discards:
            yield (name, "discards"), fleet.discards


def _fleet_by_gear(stock: Stock) -> dict[str, str]:
    fleets: dict[str, str] = {}
    for name, fleet in stock.fleets.items():
        if fleet.landings and fleet.landings.source == "commercial":
            for gear in fleet.landings.gears or [name]:
                if (owner := fleets.setdefault(gear.lower(), name)) != name:
                    problem = (
                        f"'{gear}' is also a gear of {owner}, and would count twice. Keep one."
                    )
                    raise SettingError(f"fleets.{name}.landings.gears", problem)
    return fleets


def _cv_periods(series: Landings | Discards) -> Iterator[Row]:
    """Spans of years with their CV and, if it moves in a line, the CV that it moves to."""
    if series.cv is None:
        return
    cvs = sorted(series.cv.items()) if isinstance(series.cv, dict) else [(0, series.cv)]
    points = [(_BEFORE_ALL_YEARS, cvs[0][1]), *cvs, (_AFTER_ALL_YEARS, cvs[-1][1])]
    for (year, cv), (next_year, next_cv) in pairwise(points):
        yield year, next_year, cv, next_cv if series.cv_between_years == "linear" else None


def _filled_years(series: Landings | Discards, stock: Stock) -> Iterator[int]:
    for filled in series.f_without_data:
        first, last = filled.years
        yield from range(max(first, stock.years[0]), min(last, stock.years[1]) + 1)
