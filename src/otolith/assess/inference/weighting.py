"""Weights at which each data set's residuals have the spread that it claims (Francis 2011).

A composition's sample sizes are multiplied until the residuals of its mean age or length have a
standard deviation of one, which is Francis's method TA1.8. An index's CVs are divided until the
standard deviation of its normalised residuals (SDNR) is one.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from otolith.assess.autodiff import functions as fn
from otolith.assess.compiled import Floats
from otolith.assess.model.data_sets import (
    DataSet,
    fitted_compositions,
    fitted_indices,
    indices_and_compositions,
)
from otolith.assess.model.model import Model
from otolith.assess.model.solution import Solution
from otolith.schemas.errors import SettingError, suggest
from otolith.schemas.stock.walking import number_at
from otolith.schemas.stock.weighting import FEWEST_YEARS

SETTLED_SDNR = 0.01
"""How near to 1 the base fit brings each SDNR."""

# A data set that gains weight is fitted more closely, and gains more. Its standard errors may
# shrink by at most the first factor, and grow by the second.
_MOST_SHRINKING, _MOST_GROWTH = 5.0, 1000.0


class Weight(NamedTuple):
    """A setting that weights a data set, whose standard errors go as its `-1 / power`th power."""

    data_set: DataSet
    path: str
    power: int


def check_weighting(model: Model) -> None:
    """Of the base model alone, since a peel may lose a data set. Raises `SettingError`."""
    names = [one.name for one in indices_and_compositions(model)]
    for place, name in enumerate(model.stock.weighting.leave_alone):
        if name not in names:
            problem = f"'{name}' is not a fitted index or composition. {suggest(name, names)}"
            raise SettingError(f"weighting.leave_alone.{place}", problem)


def weights_asked_for(model: Model) -> list[Weight]:
    """Those that the stock file's `weighting` covers."""
    settings = model.stock.weighting
    indices, compositions = fitted_indices(model), fitted_compositions(model)
    weights = [Weight(one, f"{one.of.path}.cv_divisor", 1) for one in indices if settings.indices]
    weights += [
        Weight(one, f"{one.of.path}.sample_size_multiplier", 2)
        for one in compositions
        if settings.compositions
    ]
    return [one for one in weights if one.data_set.name not in settings.leave_alone]


def obstacle(model: Model, weight: Weight) -> str | None:
    """Why a weight cannot be tuned, if it cannot."""
    if weight.data_set.years.size < FEWEST_YEARS:
        return f"has fewer than {FEWEST_YEARS} years"
    walk = f"{weight.data_set.of.path}.random_walk"
    if any(one.path == walk for one in model.parameters.entries):
        return "has a random walk in catchability, which takes up its residuals"
    return None


class Tuner:
    """Changes the weights of a solution. The caller refits it after each round."""

    def __init__(self, solution: Solution, tolerance: float) -> None:
        self._solution, self._tolerance, model = solution, tolerance, solution.model
        self.weights = [one for one in weights_asked_for(model) if not obstacle(model, one)]
        self._settings = fn.concatenate([model.setting(one.path) for one in self.weights])
        self._powers = np.array([one.power for one in self.weights])
        found = (number_at(model.untuned or model.stock, one.path) for one in self.weights)
        self._given = np.array([one.values[0] for one in found if one])

    @property
    def values(self) -> dict[str, float]:
        return {one.path: self._solution[one.path] for one in self.weights}

    @property
    def spreads(self) -> dict[str, float]:
        """Each data set's SDNR as it stands, by name."""
        each = (one.data_set for one in self.weights)
        return {one.name: float(one.yearly(self._solution).residuals.std(ddof=1)) for one in each}

    @property
    def is_settled(self) -> bool:
        """Whether each SDNR is near one, or its weight can go no further."""
        return bool((abs(self._factors() / self._next_factors() - 1) <= self._tolerance).all())

    def rounds(self, most: int) -> Iterator[int]:
        """Sets new weights before each round's number, until they settle."""
        for number in range(1, most + 1):
            self._solution[self._settings] = self._given * self._next_factors() ** self._powers
            self._solution.recompute()
            yield number
            if self.is_settled:
                return

    def _factors(self) -> Floats:
        """By which each data set's standard errors have shrunk from those given."""
        ratios = self._solution[self._settings] / self._given
        return np.asarray(ratios ** (1 / self._powers))

    def _next_factors(self) -> Floats:
        spreads = np.nan_to_num(list(self.spreads.values()), nan=1.0).clip(1e-12)
        return np.asarray(self._factors() / spreads).clip(1 / _MOST_GROWTH, _MOST_SHRINKING)
