"""What every stage of the model is given: the stock file, the data, the years and the ages."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from otolith.assess.autodiff.functions import power, square, stack_rows, total
from otolith.assess.autodiff.graph import Array
from otolith.assess.compiled import Integers
from otolith.assess.model.data import Data
from otolith.assess.model.named_arrays import NamedArray
from otolith.assess.model.settings import Registry, Setting
from otolith.schemas.errors import suggest
from otolith.schemas.stock import Stock
from otolith.schemas.stock.fleets import Sampled


@dataclass(frozen=True)
class Component:
    """Whatever has a selectivity: a fleet's landings, its dead discards, or a survey."""

    fleet: str
    kind: str
    setting: Setting[Sampled]

    @property
    def name(self) -> str:
        """How the stock file refers to it."""
        return f"{self.fleet}.discards" if self.kind == "discards" else self.fleet


@dataclass
class Frame:
    """`root` is the stock file's top setting, and `graph` records the stages' arithmetic."""

    registry: Registry
    data: Data
    # The objective's terms by name, added by each stage.
    terms: dict[str, Array] = field(default_factory=dict)
    prior_shifts: list[Array] = field(default_factory=list)
    # The results that the stages have named, in the order in which they did.
    arrays: dict[str, NamedArray] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.stock: Stock = self.registry.stock
        self.root, self.graph = self.registry.root, self.registry.graph
        self.years: Integers = np.arange(self.stock.years[0], self.stock.years[1] + 1)
        self.ages: Integers = np.arange(self.stock.ages[0], self.stock.ages[1] + 1)
        components = []
        for name, fleet in zip(self.stock.fleets, self.root.each("fleets"), strict=True):
            components.append(Component(name, "landings", fleet))
            if fleet.value.discards:
                components.append(Component(name, "discards", fleet.at("discards")))
        for name, survey in zip(self.stock.surveys, self.root.each("surveys"), strict=True):
            components.append(Component(name, "survey", survey))
        self.components = {component.name: component for component in components}

    def named(self, name: str, array: Array, **axes: NDArray[Any]) -> NamedArray:
        """Makes a result of an array, as in `named("ssb", ssb, year=frame.years)`."""
        self.arrays[name] = NamedArray(name, array, axes)
        return self.arrays[name]

    def by_year(self, name: str, array: Array) -> NamedArray:
        """`named`, for an array over the model's years."""
        return self.named(name, array, year=self.years)

    def by_age(self, name: str, array: Array) -> NamedArray:
        """`named`, for an array over the model's ages."""
        return self.named(name, array, age=self.ages)

    def by_year_and_age(self, name: str, array: Array) -> NamedArray:
        """`named`, for a matrix of the model's years by its ages."""
        return self.named(name, array, year=self.years, age=self.ages)

    def component(self, name: str, named_in: Setting[object]) -> Component:
        """The one that a setting refers to. Raises `SettingError` if there is none."""
        if name not in self.components:
            raise named_in.error(f"there is no '{name}'. {suggest(name, self.components)}")
        return self.components[name]

    def rows(self, years: Integers) -> Integers:
        """The rows of these years in a matrix of years by ages."""
        return years - self.stock.years[0]

    def years_between(self, first: int | None, last: int | None) -> Integers:
        """The model's years within a span, either end of which may be open."""
        first = self.stock.years[0] if first is None else first
        last = self.stock.years[1] if last is None else last
        return self.years[(self.years >= first) & (self.years <= last)]

    def column(self, age: int, named_in: Setting[object]) -> int:
        """The column of an age that a setting names."""
        youngest, oldest = self.stock.ages
        if not youngest <= age <= oldest:
            raise named_in.error(f"age {age} is not among the model's, {youngest} to {oldest}")
        return age - youngest

    def new_shifts(self, count: int) -> Array:
        """Zeros, for which a replicate may draw standard normal numbers to move as many priors."""
        shifts = self.graph.given(np.zeros(count))
        self.prior_shifts.append(shifts)
        return shifts

    def normal_prior(self, scores: Array) -> Array:
        """½ Σ z², for values in standard deviations from their prior's centre."""
        return total(square(scores - self.new_shifts(scores.size))) * 0.5

    def sum_of_squares(self, deviations: Array, weight: Array) -> Array:
        """w Σ d², which is a normal prior with a variance of 1 / 2w."""
        return self.normal_prior(deviations * power(weight * 2, 0.5))

    def stack_blocks(self, blocks: list[tuple[Array, Integers]]) -> Array:
        """Years by ages, from each block's years and its row or rows."""
        return stack_rows([rows.broadcast_to(len(years), len(self.ages)) for rows, years in blocks])
