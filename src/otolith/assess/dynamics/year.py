"""One year of a population: spawning, recruitment, deaths, and ageing into the next year.

Arrays are by class. Any further axes, such as those of many projected paths, come after that one.
"""

from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple

import numpy as np

from otolith.assess.autodiff import functions as fn
from otolith.assess.autodiff.graph import Array
from otolith.assess.dynamics.groups import (
    Groups,
    Values,
    a_year_older,
    add_recruits,
    recruits_among,
)
from otolith.assess.dynamics.mortality import mean_numbers, survival


class LifeCycle(NamedTuple):
    """How a stock renews itself."""

    # For one fish of each class that is alive at `spawning_time`, a fraction of the year.
    spawning_output: Values
    spawning_time: Values
    # A year's recruits, from that year and their parents' spawning output.
    recruits: Callable[[int, Values], Values]
    groups: Groups | None = None


class Population(NamedTuple):
    """The stock on 1 January."""

    year: int
    numbers: Values
    # Of the years before, oldest first: one for each year from spawning to recruitment. With none,
    # recruits come from this year's own spawning, and are not yet among the numbers.
    earlier_ssb: tuple[Values, ...]

    @classmethod
    def recruited(
        cls, year: int, numbers: Values, earlier_ssb: tuple[Values, ...], life: LifeCycle
    ) -> "Population":
        """With the recruits of the oldest spawning, if there is one, written into `numbers`."""
        if earlier_ssb:
            add_recruits(numbers, life.recruits(year, earlier_ssb[0]), life.groups)
        return cls(year, numbers, earlier_ssb)


def sum_over_classes(numbers: Values, per_fish: Values) -> Values:
    """Σ N x over all ages and groups, where x is what each fish counts for."""
    if isinstance(numbers, Array) or isinstance(per_fish, Array):
        return fn.total(numbers * per_fish)
    return np.asarray(np.einsum("a...,a...->...", numbers, per_fish))


class Year:
    """What a total `mortality` by class does to a population. Results are worked out when read."""

    def __init__(self, population: Population, mortality: Values, life: LifeCycle) -> None:
        self._before, self._life = population, life
        self.numbers, self.mortality = population.numbers, mortality
        self.survival = survival(mortality)
        if not population.earlier_ssb:
            # The first age cannot spawn then, so the spawning output is known without it.
            recruits = life.recruits(population.year, self.ssb)
            self.numbers = population.numbers.copy()
            add_recruits(self.numbers, recruits, life.groups)

    @cached_property
    def ssb(self) -> Values:
        """Spawning output: Σ N exp(-Z t) x, with t the spawning time and x each fish's output."""
        per_fish, time = self._life.spawning_output, self._life.spawning_time
        if isinstance(time, Array) or np.count_nonzero(time):
            per_fish = per_fish * survival(self.mortality, time)
        return sum_over_classes(self.numbers, per_fish)

    @property
    def recruits(self) -> Values:
        return recruits_among(self.numbers, self._life.groups)

    @cached_property
    def mean_numbers(self) -> Values:
        if self.mortality.size == self.numbers.size:
            return mean_numbers(self.numbers, self.mortality, self.survival)
        # Many paths share each mortality, so the costly part is done once for them all.
        return self.numbers * mean_numbers(1.0, self.mortality, self.survival)

    def catch(self, f: Values) -> Values:
        """The fish killed by a part `f` of the mortality. With f times weight, their weight."""
        return sum_over_classes(self.mean_numbers, f)

    def survivors(self) -> Values:
        """Next year's numbers, with none yet at the first age."""
        return a_year_older(self.numbers * self.survival, self._life.groups)

    def next_population(self) -> Population:
        """The stock on the next 1 January: the survivors a year older, and the new recruits."""
        earlier_ssb = (*self._before.earlier_ssb, self.ssb)[1:]
        return Population.recruited(
            self._before.year + 1, self.survivors(), earlier_ssb, self._life
        )
