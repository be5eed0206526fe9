"""Where the fish of a catch are taken, and what a sampler measures of them."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from otolith.examples.simulated.population import (
    AGES,
    KG_PER_CUBIC_MM,
    LENGTH_CV,
    LENGTH_MM,
    MATURITY,
    Flags,
    Floats,
    Integers,
    TruePopulation,
    logistic,
)
from otolith.examples.simulated.sizes import Size

STATES = ("NC", "SC", "GA", "FL")
TOTAL_PER_FORK_LENGTH = 1.04

# Older fish lie further north and deeper, so a sample that is not weighted misleads.
_BY_STATE = np.array([[0.25], [0.2], [0.1], [0.45]]) * np.exp(
    np.outer([0.12, 0.06, 0, -0.12], AGES - 5)
)
_BY_GROUND = np.array([1 - logistic(5, 0.6), logistic(5, 0.6)])
_WEIGHT_SD = 0.08


@dataclass(frozen=True)
class Year:
    """What the records of one year are drawn from."""

    population: TruePopulation
    place: int
    size: Size
    random: np.random.Generator

    @property
    def year(self) -> int:
        return int(self.population.years[self.place])

    def effort(self, fleet: str) -> float:
        """Relative to the fleet's mean."""
        effort = self.population.effort[fleet]
        return float(effort[self.place] / effort.mean())

    def caught(self, fleet: str, kind: str = "landings") -> Floats:
        """Fish by state, ground and age."""
        return spread(self.population.caught(fleet, kind)[self.place])

    def identifiers(self, count: int, series: int = 0) -> Integers:
        """Numbers that no other year or series has."""
        return (self.year * 10 + series) * 10**7 + np.arange(count)

    def days(self, count: int) -> NDArray[np.datetime64]:
        return np.datetime64(f"{self.year}-01-01") + self.random.integers(365, size=count)

    def noise(self, count: int, cv: float) -> Floats:
        """Positive factors with a mean of 1."""
        return self.random.gamma(cv**-2, cv**2, count)

    def pick(self, weights: Floats, rows: Integers) -> Integers:
        """For each of `rows`, a column of that row of `weights`, with a chance in proportion."""
        edges = np.cumsum(weights, axis=1) / weights.sum(axis=1, keepdims=True)
        return np.asarray((self.random.random((len(rows), 1)) > edges[rows, :-1]).sum(axis=1))


def spread(at_age: Floats) -> Floats:
    """Fish at age, split by state and ground."""
    by_state = _BY_STATE / _BY_STATE.sum(axis=0)
    return np.asarray(by_state[:, None] * _BY_GROUND * at_age)


@dataclass(frozen=True)
class Fish:
    age: Integers
    length_mm: Floats
    """Total length."""
    weight_kg: Floats
    """Whole weight."""
    is_female: Flags
    is_mature: Flags


def draw_fish(year: Year, at_age: Floats, rows: Integers) -> Fish:
    """One fish at random from each of these rows of numbers at age."""
    random, count = year.random, len(rows)
    age = year.pick(at_age.reshape(-1, len(AGES)), rows)
    length = LENGTH_MM[age] * random.normal(1, LENGTH_CV, count)
    # The cube of a length that varies has a mean above the cube of its mean.
    condition = year.noise(count, _WEIGHT_SD) / (1 + 3 * LENGTH_CV**2)
    weight = KG_PER_CUBIC_MM * length**3 * condition
    is_female, is_mature = random.random(count) < 0.5, random.random(count) < MATURITY[age]
    return Fish(AGES[age], length, weight, is_female, is_mature)
