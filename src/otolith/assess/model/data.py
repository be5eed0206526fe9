"""The input tables, checked against the stock file and arranged by series."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from otolith.assess.compiled import Floats, Integers
from otolith.schemas.errors import InputError, SettingError, suggest
from otolith.schemas.inputs import Inputs
from otolith.schemas.stock import Stock
from otolith.schemas.units import FISH_PER_COUNT_UNIT

Columns = dict[str, NDArray[Any]]

# Published compositions are rounded, and some have lost a few fish.
_SUM_TOLERANCE = 0.05


@dataclass(frozen=True)
class SeriesData:
    """Landings, releases or an index. Releases may have a row for each gear in a year."""

    years: Integers
    values: Floats
    cv: Floats
    resampling_cv: Floats
    unit: str
    gears: list[str | None]


@dataclass(frozen=True)
class CompositionData:
    """Proportions as years by bins."""

    years: Integers
    bins: Floats
    proportions: Floats
    sample_size: Floats
    fish: Floats


@dataclass(frozen=True)
class Data:
    """The input tables of the model's years, by data set."""

    # By fleet, then landings, discards or index.
    series: dict[tuple[str, str], SeriesData]
    # By fleet, then landings, discards or survey, then age or length.
    compositions: dict[tuple[str, str, str], CompositionData]
    biology: dict[str, Columns]
    # True ages by read ages.
    ageing_error: Floats | None


def arrange(stock: Stock, inputs: Inputs) -> Data:
    """The data of the model's years. Those of other years are left out."""
    series = {
        (fleet, kind): _series(f"{kind} of '{fleet}'", rows)
        for (fleet, kind), rows in _groups(_in_years(stock, inputs.removals), "fleet", "kind")
    }
    for (fleet,), rows in _groups(_in_years(stock, inputs.indices), "fleet"):
        series[fleet, "index"] = _series(f"index of '{fleet}'", rows)
    compositions = {
        (fleet, kind, measure): _composition(f"{measure} composition of '{fleet}' {kind}", rows)
        for (fleet, kind, measure), rows in _groups(
            _in_years(stock, inputs.compositions), "fleet", "kind", "measure"
        )
    }
    for fleet, kind, *_ in (*series, *compositions):
        _check_declared(stock, fleet, kind)
    biology = {key[0]: rows for key, rows in _groups(_columns(inputs.biology), "quantity")}
    return Data(series, compositions, biology, _ageing_error(stock, inputs.ageing_error))


def _columns(table: pa.Table) -> Columns:
    """Nulls become NaN. Going through lists keeps pyarrow from importing pandas."""
    return {
        field.name: np.array(
            table[field.name].to_pylist(), dtype=object if field.type == pa.string() else float
        )
        for field in table.schema
    }


def _in_years(stock: Stock, table: pa.Table) -> Columns:
    columns = _columns(table)
    wanted = (columns["year"] >= stock.years[0]) & (columns["year"] <= stock.years[1])
    return {name: column[wanted] for name, column in columns.items()}


def _groups(columns: Columns, *keys: str) -> Iterator[tuple[tuple[str, ...], Columns]]:
    rows_by_key: dict[tuple[str, ...], list[int]] = {}
    for row, key in enumerate(zip(*(columns[name] for name in keys), strict=True)):
        rows_by_key.setdefault(key, []).append(row)
    for key, rows in rows_by_key.items():
        by_year = np.array(rows)[np.argsort(columns["year"][rows], kind="stable")]
        yield key, {name: column[by_year] for name, column in columns.items()}


def _require(label: str, rows: Columns, column: str, holds: Any, needed: str) -> None:
    if not holds.all():
        row = int(np.argmin(holds))
        value = rows[column][row]
        found = "is missing" if np.isnan(value) else f"is {value:g}"
        raise InputError(f"The {label}, {rows['year'][row]:.0f}: {column} {found}. {needed}.")


def _series(label: str, rows: Columns) -> SeriesData:
    years, values, cv = rows["year"].astype(np.int64), rows["value"], rows["cv"]
    is_index = "unit" not in rows
    if is_index:
        _require(label, rows, "value", values > 0, "Give a value above 0, or leave the year out")
    _require(label, rows, "value", np.isfinite(values) & (values >= 0), "Give 0 or more")
    _require(label, rows, "cv", (cv > 0) | (values == 0), "Give a CV above 0")

    gears = list(rows.get("gear", [None] * len(years)))
    keys = list(zip(years, gears, strict=True))
    if len(set(keys)) < len(keys):
        year = next(key[0] for key in keys if keys.count(key) > 1)
        raise InputError(f"The {label} has two rows for {year}. Add them up, or remove one.")

    units = {"relative"} if is_index else set(rows["unit"])
    if len(units) > 1 and units <= FISH_PER_COUNT_UNIT.keys():
        values = values * np.array([FISH_PER_COUNT_UNIT[unit] for unit in rows["unit"]]) / 1000
        units = {"thousand_fish"}
    if len(units) > 1:
        raise InputError(f"The {label} mix {' and '.join(sorted(units))}. Give them in one unit.")
    cv = np.nan_to_num(cv)
    resampling_cv = np.where(np.isnan(rows["resampling_cv"]), cv, rows["resampling_cv"])
    return SeriesData(years, values, cv, resampling_cv, units.pop(), gears)


def _composition(label: str, rows: Columns) -> CompositionData:
    _require(label, rows, "proportion", rows["proportion"] >= 0, "Give 0 or more")
    _require(label, rows, "sample_size", rows["sample_size"] >= 0, "Give 0 or more")
    years, first_rows, year_of_row = np.unique(rows["year"], return_index=True, return_inverse=True)
    bins, bin_of_row = np.unique(rows["bin"], return_inverse=True)
    if np.bincount(year_of_row * len(bins) + bin_of_row).max() > 1:
        raise InputError(f"The {label} has two rows for one year and bin. Remove one.")
    proportions = np.zeros((len(years), len(bins)))
    proportions[year_of_row, bin_of_row] = rows["proportion"]

    sample_size, fish = rows["sample_size"][first_rows], rows["fish"][first_rows]
    sums = proportions.sum(axis=1)
    is_whole = (abs(sums - 1) <= _SUM_TOLERANCE) | (sample_size == 0)
    by_year = {"year": years, "the sum of the proportions": sums}
    _require(label, by_year, "the sum of the proportions", is_whole, "It should be 1")
    fish = np.where(fish > 0, fish, sample_size)
    return CompositionData(years.astype(np.int64), bins, proportions, sample_size, fish)


def _check_declared(stock: Stock, name: str, kind: str) -> None:
    if name not in stock.fleets and name not in stock.surveys:
        raise InputError(
            f"The data name a fleet or survey '{name}' that the stock file does not. "
            + suggest(name, [*stock.fleets, *stock.surveys])
        )
    if kind == "index" or (kind == "survey" and name in stock.surveys):
        return
    if name in stock.surveys:
        raise SettingError(f"surveys.{name}", f"the data hold its {kind}; move it under fleets")
    if getattr(stock.fleets[name], kind, None) is None:
        raise SettingError(
            f"fleets.{name}", f"the data hold its {kind}; add a {kind} section, or remove the data"
        )


def _ageing_error(stock: Stock, table: pa.Table) -> Floats | None:
    if not table.num_rows:
        return None
    columns, (youngest, oldest) = _columns(table), stock.ages
    true_ages = columns["true_age"].astype(np.int64)
    read_ages = columns["read_age"].astype(np.int64).clip(youngest, oldest)
    modelled = (true_ages >= youngest) & (true_ages <= oldest)
    matrix = np.zeros((oldest - youngest + 1,) * 2)
    entries = true_ages[modelled] - youngest, read_ages[modelled] - youngest
    np.add.at(matrix, entries, columns["probability"][modelled])
    for age, chance in enumerate(matrix.sum(axis=1), start=youngest):
        if not abs(chance - 1) <= _SUM_TOLERANCE:
            raise InputError(
                f"The ageing error's probabilities for true age {age} sum to {chance:g}. "
                "They should sum to 1; check that true and read ages are not swapped."
            )
    return matrix
