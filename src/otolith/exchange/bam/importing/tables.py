"""The observations of a bam.dat, as the rows of a stock folder's data files."""

import math
from collections import Counter
from collections.abc import Iterator
from typing import Any

import numpy as np

from otolith.exchange.bam.importing.conventions import BIOLOGY_ITEMS
from otolith.exchange.bam.importing.scope import Scope
from otolith.exchange.bam.importing.wiring import Template
from otolith.schemas.errors import SettingError
from otolith.schemas.stock import Stock
from otolith.schemas.stock.fleets import Fleet

Row = dict[str, Any]


def series_years(scope: Scope, name: str) -> list[int]:
    """The years of an observed series: its index range, or a list of its own if it has gaps."""
    scope[name]  # Fails, with the nearest name, if there is no such item.
    if scope.is_by_year(name):
        return list(scope.data.by_name[name].indices)
    return [int(year) for year in scope[name.replace("obs_", "yrs_")]]


class Tables:
    """Rows by the key of `data` that they go under. Notes which items it has read."""

    def __init__(self, scope: Scope, template: Template, stock: Stock) -> None:
        self._scope = scope
        self._template = template
        self._stock = stock
        self._used: set[str] = set()
        tables = {
            "landings": list(self._landings()),
            "discards": list(self._discards()),
            "indices": list(self._indices()),
            "age_compositions": list(self._compositions("agec", "agebins")),
            "length_compositions": list(self._compositions("lenc", "lenbins")),
            "biology": list(self._biology()),
            "ageing_error": list(self._ageing_error()),
        }
        self.rows = {key: rows for key, rows in tables.items() if rows}

    @property
    def left_out(self) -> list[str]:
        """Observations that no fleet or survey of the wiring takes."""
        observed = ("obs_L_", "obs_released_", "obs_cpue_", "obs_agec_", "obs_lenc_")
        unused = (name for name in self._scope.data if name not in self._used)
        return [name for name in unused if name.startswith(observed)]

    def _series(self, name: str) -> dict[int, Any]:
        self._used.add(name)
        return dict(zip(series_years(self._scope, name), self._scope[name], strict=True))

    def _with_cvs(self, values: dict[int, float], cvs: str) -> Iterator[Row]:
        for (year, value), cv in zip(values.items(), self._scope[cvs], strict=True):
            yield {"year": year, "value": value, "cv": cv}

    def _landings(self) -> Iterator[Row]:
        for code, fleet in self._stock.fleets.items():
            if fleet.landings is None:
                continue
            if fleet.landings.unit is None:
                problem = "bam.dat does not say; give one, such as klb_whole or thousand_fish."
                raise SettingError(f"fleets.{code}.landings.unit", problem)
            for row in self._with_cvs(self._series(f"obs_L_{code}"), f"obs_cv_L_{code}"):
                yield {"fleet": code, **row, "unit": fleet.landings.unit}

    def _discards(self) -> Iterator[Row]:
        for code, fleet in self._stock.fleets.items():
            if fleet.discards is None:
                continue
            unit = fleet.discards.unit or "thousand_fish"
            gears = self._template.releases.get(code) or {"": [f"obs_released_{code}"]}
            cvs = next(iter(gears.values()))[0].replace("obs_released_", "obs_cv_D_")
            for gear, names in gears.items():
                released: Counter[int] = Counter()
                for name in names:
                    released.update(self._series(name))
                totals = {year: float(f"{total:.15g}") for year, total in released.items()}
                for row in self._with_cvs(totals, cvs):
                    yield {"fleet": code, **({"gear": gear} if gear else {}), **row, "unit": unit}

    def _indices(self) -> Iterator[Row]:
        for code in [*self._stock.fleets, *self._stock.surveys]:
            if f"obs_cpue_{code}" in self._scope:
                for row in self._with_cvs(self._series(f"obs_cpue_{code}"), f"obs_cv_cpue_{code}"):
                    yield {"fleet": code, **row}

    def _catches(self) -> Iterator[tuple[str, str, str]]:
        """Each catch that can be sampled: its fleet, its kind and its suffix in bam.dat."""
        for code, fleet in (self._stock.fleets | self._stock.surveys).items():
            if not isinstance(fleet, Fleet):
                if not code.endswith("_D"):
                    yield code, "survey", code
                continue
            yield code, "landings", code
            if fleet.discards is not None:
                yield code, "discards", f"{code}_D"

    def _compositions(self, measure: str, bins: str) -> Iterator[Row]:
        scope = self._scope
        largest = scope.get(f"maxSS_{measure}", math.inf)
        for code, kind, suffix in self._catches():
            name = f"{measure}_{suffix}"
            if f"obs_{name}" not in scope:
                continue
            sizes = zip(scope[f"nsamp_{name}"], scope[f"nfish_{name}"], strict=True)
            rows = self._series(f"obs_{name}").items()
            for (year, proportions), (trips, fish) in zip(rows, sizes, strict=True):
                for midpoint, proportion in zip(scope[bins], proportions, strict=False):
                    yield {
                        "fleet": code,
                        "kind": kind,
                        "year": year,
                        "bin": midpoint,
                        "proportion": proportion,
                        "sample_size": min(trips, largest),
                        "fish": fish,
                    }

    def _biology(self) -> Iterator[Row]:
        for quantity, names in BIOLOGY_ITEMS.items():
            name = self._scope.first_of(*names)
            if name is None or not isinstance(self._scope[name], list):
                continue
            is_by_year = self._scope.is_by_year(name)
            by_year: dict[Any, Any] = (
                self._series(name) if is_by_year else {None: self._scope[name]}
            )
            previous = None
            for year, values in by_year.items():
                if values != previous:
                    for age, value in zip(self._scope["agebins"], values, strict=True):
                        yield {"quantity": quantity, "year": year, "age": age, "value": value}
                previous = values

    def _ageing_error(self) -> Iterator[Row]:
        ages = self._scope["agebins"]
        matrix = self._scope.get("age_error", None)
        if matrix is None or np.array_equal(matrix, np.eye(len(ages))):
            return
        for column, true_age in enumerate(ages):
            for row, read_age in zip(matrix, ages, strict=True):
                yield {"true_age": true_age, "read_age": read_age, "probability": row[column]}
