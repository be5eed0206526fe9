"""A run's base fit, arranged from its result tables into arrays in BAM's units."""

import json
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from otolith.schemas.units import KG_PER_MASS_UNIT, is_gutted, kg_per_unit

Floats = NDArray[np.float64]
Row = dict[str, Any]


def bam_name(fleet: str, kind: str = "landings") -> str:
    """A catch as BAM names it in R, such as `rHB.D` for the discards of `rHB`."""
    return fleet.replace("_", ".") + (".D" if kind == "discards" else "")


def column(rows: list[Row], name: str) -> Floats:
    """Nulls, and columns that the run's version did not have, are NaN."""
    return np.array([row.get(name) for row in rows], dtype=float)


def grouped(rows: list[Row], *keys: str) -> dict[tuple[Any, ...], list[Row]]:
    groups = defaultdict(list)
    for row in rows:
        groups[tuple(row[key] for key in keys)].append(row)
    return dict(groups)


@dataclass(frozen=True)
class Component:
    """A fleet's landings or dead discards, or a survey. Matrices are years by ages."""

    fleet: str
    kind: str
    selectivity: Floats
    f: Floats
    fish: Floats
    weight_klb: Floats

    @property
    def name(self) -> str:
        return bam_name(self.fleet, self.kind)

    @property
    def klb(self) -> Floats:
        return self.fish * self.weight_klb


class BaseFit:
    """`tables` holds one run's rows of each result table, and only those of its base fit."""

    def __init__(self, tables: Mapping[str, pa.Table]) -> None:
        self._tables = tables
        (self.run,) = self.rows("runs")
        self.stock: dict[str, Any] = json.loads(self.run["settings"])
        (points,) = self.rows("reference_points")
        self.points: Row = {key: np.nan if each is None else each for key, each in points.items()}
        self.years = [row["year"] for row in self.rows("timeseries", "year")]
        self.ages = list(range(self.stock["ages"][0], self.stock["ages"][1] + 1))
        self.to_klb = kg_per_unit(points["catch_unit"]) / KG_PER_MASS_UNIT["klb"]
        self.to_t = kg_per_unit(points["biomass_unit"]) / KG_PER_MASS_UNIT["t"]
        self.is_gutted = is_gutted(points["catch_unit"])

    def rows(self, table: str, *order: str) -> list[Row]:
        rows: list[Row] = self._tables[table].to_pylist()
        return sorted(rows, key=lambda row: [row[key] for key in order])

    def by_year(self, name: str) -> Floats:
        return column(self.rows("timeseries", "year"), name)

    def population(self, name: str) -> Floats:
        """Years by ages, with the year after the last."""
        return column(self._population, name).reshape(-1, len(self.ages))

    @cached_property
    def _population(self) -> list[Row]:
        return self.rows("population", "year", "age")

    @cached_property
    def number_years(self) -> list[int]:
        """The model's years, and the next where its recruits are known."""
        has_next = not np.isnan(self.population("fish")[-1, 0])
        return self.years + [self.years[-1] + 1] * has_next

    @cached_property
    def numbers(self) -> dict[str, float]:
        """Every single number of the model, fixed or estimated, by path."""
        fixed = {row["path"]: row["value"] for row in self.rows("settings")}
        if isinstance(cv := self.stock["growth"]["cv"], float):  # Not among them if unused.
            fixed["growth.cv"] = cv
        estimates = (row for row in self.rows("parameters") if row["year_or_age"] is None)
        return fixed | {row["path"]: row["estimate"] for row in estimates}

    @cached_property
    def vectors(self) -> dict[str, dict[int, float]]:
        """Each estimated run of parameters by path, and then by year or age."""
        rows = [row for row in self.rows("parameters") if row["year_or_age"] is not None]
        return {
            path: dict(sorted((row["year_or_age"], row["estimate"]) for row in group))
            for (path,), group in grouped(rows, "path").items()
        }

    @cached_property
    def components(self) -> list[Component]:
        """Landings, then discards, then surveys, each in the order of the stock file."""
        groups = grouped(self.rows("catch_at_age", "year", "age"), "fleet", "kind")
        components = []
        for kind in ("landings", "discards", "survey"):
            for fleet in self.fleets:
                if rows := groups.get((fleet, kind)):
                    selectivity, f, fish, weight = (
                        column(rows, name).reshape(-1, len(self.ages))
                        for name in ("selectivity", "f", "fish", "weight")
                    )
                    weight_klb = weight * self.to_klb
                    components.append(
                        Component(fleet, kind, selectivity, f[:, 0], fish, weight_klb)
                    )
        return components

    @property
    def fleets(self) -> list[str]:
        return [*self.stock["fleets"], *self.stock["surveys"]]

    def removals(self, kind: str | None = None) -> list[Component]:
        fished = (one for one in self.components if not np.isnan(one.f).all())
        return [one for one in fished if kind in (None, one.kind)]

    def catch_path(self, fleet: str, kind: str = "landings") -> str:
        group = "fleets" if fleet in self.stock["fleets"] else "surveys"
        return f"{group}.{fleet}" + (".discards" if kind == "discards" else "")

    def setting(self, path: str) -> Any:
        """What the stock file has at this path."""
        branch: Any = self.stock
        for part in path.split("."):
            branch = branch[int(part)] if isinstance(branch, list) else branch[part]
        return branch

    def spread(self, by_year: Mapping[int, float], missing: float = np.nan) -> Floats:
        """One value for each of the model's years."""
        return np.array([by_year.get(year, missing) for year in self.years], dtype=float)
