"""The stock file's numbers as arrays of the model, each known by its path."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Generic, TypeVar

import numpy as np

from otolith.assess.autodiff.graph import Graph
from otolith.assess.compiled import Floats, Integers
from otolith.assess.model.defaults import default_search
from otolith.assess.model.named_arrays import NamedArray
from otolith.assess.model.parameters import UNBOUNDED, Number, Parameter
from otolith.assess.model.roles import Key, Keys, meaning_of, path_of
from otolith.schemas.errors import SettingError, suggest
from otolith.schemas.stock import Stock
from otolith.schemas.stock.base import Section
from otolith.schemas.stock.parameters import Estimate, Prior, Shared, Vector

T = TypeVar("T", covariant=True)


@dataclass
class Registry:
    """Every setting that the model has asked for so far."""

    stock: Stock
    graph: Graph = field(default_factory=Graph)
    numbers: dict[str, Number] = field(default_factory=dict)
    parameters: list[Parameter] = field(default_factory=list)
    priors: dict[str, Prior] = field(default_factory=dict)

    @property
    def root(self) -> Setting[Stock]:
        return Setting(self, (), self.stock)


@dataclass(frozen=True)
class Setting(Generic[T]):
    """A part of the stock file, and where it is. `setting["key"]` is that number in the model."""

    registry: Registry
    keys: Keys
    value: T

    @cached_property
    def path(self) -> str:
        return path_of(self.keys)

    def at(self, key: str | int) -> Setting[Any]:
        """The part under this key. `.value` is what the stock file has there."""
        branch: Any = self.value
        is_field = isinstance(branch, Section)
        value = getattr(branch, str(key)) if is_field else branch[key]
        return Setting(self.registry, (*self.keys, Key(key, is_field)), value)

    def __getitem__(self, key: str | int) -> NamedArray:
        return self.at(key).number()

    def each(self, key: str) -> Iterator[Setting[Any]]:
        """The entries of a list or a mapping."""
        branch = self.at(key)
        keys = branch.value if isinstance(branch.value, dict) else range(len(branch.value))
        return (branch.at(entry) for entry in keys)

    def error(self, problem: str) -> SettingError:
        """An error to raise, which the stock file's reader traces to this setting's line."""
        return SettingError(self.path, problem)

    def number(self) -> NamedArray:
        """This setting in the model: fixed, estimated, or shared with another."""
        if isinstance(self.value, Shared):
            return self._shared_with(self.value.same_as).number()
        numbers = self.registry.numbers
        if self.path not in numbers:
            numbers[self.path] = self._new_number()
        return numbers[self.path].value

    def vector(self: Setting[Vector], start: float, phase: int, **axis: Integers) -> NamedArray:
        """A run of parameters along one axis, as in `vector(0.0, phase=2, year=years)`.

        `start` and `phase` apply where the stock file gives none.
        """
        (years_or_ages,) = axis.values()
        vector, count = self.value, len(years_or_ages)
        given = start if vector.start is None else vector.start
        if isinstance(given, list) and len(given) < count:
            raise self.at("start").error(
                f"has {len(given)} values, but needs {count}: one for each of "
                f"{years_or_ages[0]} to {years_or_ages[-1]}"
            )
        starts: Floats = np.array(given[:count] if isinstance(given, list) else [given] * count)
        values = NamedArray(self.path, self.registry.graph.given(starts, not vector.fixed), axis)
        if not vector.fixed:
            search = vector.bounds or UNBOUNDED, vector.phase or phase, vector.start is not None
            parameter = Parameter(values, *search, meaning_of(self.keys), is_log=True)
            self.registry.parameters.append(parameter)
        return values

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

    def _new_number(self) -> Number:
        registry, estimate = self.registry, self.value
        default, meaning = default_search(self.keys, registry.stock), meaning_of(self.keys)
        if not isinstance(estimate, Estimate):
            number: Any = estimate
            if not default.valid[0] < number < default.valid[1]:
                raise self.error(f"is {number:g}, but must be {default.valid_in_words}")
            return Number(NamedArray(self.path, registry.graph.given(number), {}), meaning, default)

        if estimate.start is None and default.start is None:
            raise self.error("needs a start value, such as {start: 1}")
        start, bounds = default.start_and_bounds(estimate)
        value = NamedArray(self.path, registry.graph.given(start, varies=True), {})
        search = bounds, estimate.phase or default.phase, estimate.start is not None
        registry.parameters.append(Parameter(value, *search, meaning, default.is_log))
        if estimate.prior:
            registry.priors[self.path] = estimate.prior
        return Number(value, meaning, default)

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
