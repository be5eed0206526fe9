"""The stock file's numbers as cells of the model, each known by its path."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, Generic, TypeVar

import numpy as np

from otolith.assess.autodiff.graph import Array, Graph
from otolith.assess.compiled import Floats, Integers
from otolith.assess.model.defaults import default_search
from otolith.schemas.errors import SettingError, suggest
from otolith.schemas.stock import Stock
from otolith.schemas.stock.base import Section
from otolith.schemas.stock.parameters import Estimate, Prior, Shared, Vector

T = TypeVar("T", covariant=True)

UNBOUNDED = (-np.inf, np.inf)


@dataclass(frozen=True)
class Estimated:
    """A parameter to estimate, or a run of them with one for each year or age."""

    path: str
    cells: Integers
    bounds: tuple[float, float]
    phase: int
    # Whether the stock file gave the start, which is otherwise worked out from the data.
    start_is_given: bool
    years_or_ages: Integers | None = None


@dataclass
class Registry:
    """Every setting that the model has asked for so far."""

    stock: Stock
    graph: Graph = field(default_factory=Graph)
    scalars: dict[str, Array] = field(default_factory=dict)
    estimated: list[Estimated] = field(default_factory=list)
    priors: dict[str, Prior] = field(default_factory=dict)

    @property
    def root(self) -> Setting[Stock]:
        return Setting(self, "", self.stock)


@dataclass(frozen=True)
class Setting(Generic[T]):
    """A part of the stock file, and where it is. `setting["key"]` is that number in the model."""

    registry: Registry
    path: str
    value: T

    def at(self, key: str | int) -> Setting[Any]:
        branch: Any = self.value
        value = getattr(branch, str(key)) if isinstance(branch, Section) else branch[key]
        return Setting(self.registry, f"{self.path}.{key}" if self.path else str(key), value)

    def __getitem__(self, key: str | int) -> Array:
        return self.at(key).number()

    def each(self, key: str) -> Iterator[Setting[Any]]:
        """The entries of a list or a mapping."""
        branch = self.at(key)
        keys = branch.value if isinstance(branch.value, dict) else range(len(branch.value))
        return (branch.at(entry) for entry in keys)

    def error(self, problem: str) -> SettingError:
        return SettingError(self.path, problem)

    def number(self) -> Array:
        """This setting as a cell: fixed, estimated, or shared with another."""
        if isinstance(self.value, Shared):
            return self._shared_with(self.value.same_as).number()
        scalars = self.registry.scalars
        if self.path not in scalars:
            scalars[self.path] = self._new_number()
        return scalars[self.path]

    def vector(self: Setting[Vector], years_or_ages: Integers, start: float, phase: int) -> Array:
        """A run of parameters. `start` and `phase` apply where the stock file gives none."""
        vector, count = self.value, len(years_or_ages)
        given = start if vector.start is None else vector.start
        if isinstance(given, list) and len(given) < count:
            raise self.at("start").error(
                f"has {len(given)} values, but needs {count}: one for each of "
                f"{years_or_ages[0]} to {years_or_ages[-1]}"
            )
        starts: Floats = np.array(given[:count] if isinstance(given, list) else [given] * count)
        array = self.registry.graph.given(starts, varies=not vector.fixed)
        if not vector.fixed:
            bounds, is_given = vector.bounds or UNBOUNDED, vector.start is not None
            self.registry.estimated.append(
                Estimated(
                    self.path, array.places, bounds, vector.phase or phase, is_given, years_or_ages
                )
            )
        return array

    def blocks(self, years: Integers) -> Iterator[tuple[Setting[Any], Integers]]:
        """For a setting that may change by year: each block in use, and its share of `years`."""
        if not isinstance(self.value, dict):
            yield self, years
            return
        first_years = sorted(self.value)
        block_of_year = np.maximum(np.searchsorted(first_years, years, side="right") - 1, 0)
        for block in range(block_of_year[0], block_of_year[-1] + 1):
            if (in_block := block_of_year == block).any():
                yield self.at(first_years[block]), years[in_block]

    def _new_number(self) -> Array:
        registry, estimate = self.registry, self.value
        default = default_search(self.path, registry.stock)
        if not isinstance(estimate, Estimate):
            number: Any = estimate
            if not default.valid[0] < number < default.valid[1]:
                raise self.error(f"is {number:g}, but must be {default.valid_in_words}")
            return registry.graph.given(number)

        if estimate.start is None and default.start is None:
            raise self.error("needs a start value, such as {start: 1}")
        start, bounds = default.start_and_bounds(estimate)
        array = registry.graph.given(start, varies=True)
        phase, is_given = estimate.phase or default.phase, estimate.start is not None
        registry.estimated.append(
            Estimated(self.path, array.places.reshape(1), bounds, phase, is_given)
        )
        if estimate.prior:
            registry.priors[self.path] = estimate.prior
        return array

    def _shared_with(self, path: str) -> Setting[Any]:
        other: Setting[Any] = self.registry.root
        for part in path.split("."):
            keys = _keys_by_name(other.value)
            if part not in keys:
                raise self.error(f"same_as: there is no '{part}' in {path}. {suggest(part, keys)}")
            other = other.at(keys[part])
        if not isinstance(other.value, Estimate | float):
            raise self.error(f"same_as must name a number or an estimate, and {path} is neither")
        return other


def _keys_by_name(branch: object) -> dict[str, str | int]:
    if isinstance(branch, Section):
        return {name: name for name in type(branch).model_fields}
    if isinstance(branch, dict):
        return {str(key): key for key in branch}
    return {str(place): place for place in range(len(branch))} if isinstance(branch, list) else {}
