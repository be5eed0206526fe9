"""The specimens' columns, and the fish that each step uses."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import Any, Self, get_args

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from otolith.assess.statistics.columns import Flags, Floats
from otolith.assess.statistics.findings import Findings
from otolith.schemas.errors import InputError, suggest
from otolith.schemas.results.estimation import LIFE_HISTORY_FITS
from otolith.schemas.stock.life_history import FromSpecimens, Measure

_MOST_CLASSES = 30


@dataclass(frozen=True)
class Fish:
    """Columns of equal length. A missing number is NaN, and yes and no are 1 and 0."""

    columns: dict[str, NDArray[Any]]

    @classmethod
    def of(cls, table: pa.Table) -> Self:
        return cls(
            {
                field.name: np.array(
                    table[field.name].to_pylist(), object if field.type == pa.string() else float
                )
                for field in table.schema
            }
        )

    def __getitem__(self, name: str) -> NDArray[Any]:
        return self.columns[name]

    def __len__(self) -> int:
        return len(self["fleet"])

    def where(self, is_kept: Flags) -> Self:
        return replace(self, columns={name: one[is_kept] for name, one in self.columns.items()})

    def chosen(self, step: FromSpecimens) -> Self:
        return self.where(self.is_chosen(step))

    def is_chosen(self, step: FromSpecimens) -> Flags:
        self.require_fleets(step.fleets)
        is_kept = np.full(len(self), True)
        if step.fleets:
            is_kept = np.any([self["fleet"] == fleet for fleet in step.fleets], axis=0)
        if step.years:
            is_kept &= (step.years[0] <= self["year"]) & (self["year"] <= step.years[1])
        return is_kept

    def require_fleets(self, names: Iterable[str]) -> None:
        known = set(self["fleet"]) - {None}
        for name in sorted(set(names) - known):
            raise InputError(f"No record is of the fleet '{name}'. {suggest(name, known)}")

    def origins(self) -> list[str]:
        rows = zip(self["file_row"], self["file"], strict=True)
        return [f"{row:.0f} of {file}" for row, file in rows]


def specimens_of(table: pa.Table) -> Fish:
    """Each fish gets both its age class and its age at capture, from whichever it has."""
    fish = Fish.of(table)
    age, exact = fish["age"], fish["fractional_age"]
    # Birthdays are on 1 January, and the model takes each age's length at mid-year.
    part_of_year = np.nan_to_num((fish["month"] - 0.5) / 12, nan=0.5)
    derived = {
        "age": np.where(np.isnan(age), np.floor(exact), age),
        "fractional_age": np.where(np.isnan(exact), age + part_of_year, exact),
        "male": _outcome(fish["sex"], "male", "female"),
        **{name: _outcome(fish[name], "yes", "no") for name in ("mature", "spawning_marker")},
        **{name: fish[name].copy() for name in get_args(Measure)},
    }
    return Fish(fish.columns | derived)


def _outcome(labels: NDArray[Any], one: str, zero: str) -> Floats:
    return np.select([labels == one, labels == zero], [1.0, 0.0], np.nan)


def add_classes(
    findings: Findings,
    x: tuple[str, Floats],
    y: tuple[str, Floats],
    curve: Callable[[Floats], Floats],
    part: str | None = None,
) -> None:
    """Stores the fit by classes of x. Both x and y are a name and a column."""
    (x_name, sizes), (y_name, values) = x, y
    is_known = ~np.isnan(sizes + values)
    sizes, values = sizes[is_known], values[is_known]
    classes = np.unique(sizes, return_inverse=True)[1]
    if classes.max() >= _MOST_CLASSES:
        edges = np.linspace(sizes.min(), sizes.max(), _MOST_CLASSES + 1)[1:-1]
        classes = np.unique(np.digitize(sizes, edges), return_inverse=True)[1]
    fish = np.bincount(classes)
    means = (np.bincount(classes, one) / fish for one in (sizes, values, curve(sizes)))
    rows = (
        dict(zip(("fish", "x", "observed", "predicted"), row, strict=True))
        for row in zip(fish, *means, strict=True)
    )
    names = {"x_name": x_name, "y_name": y_name}
    findings.add(LIFE_HISTORY_FITS, rows, step=findings.path, part=part, **names)
