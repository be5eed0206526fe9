"""The numbers of the stock file as the model holds them, and those that it estimates."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import NDArray

from otolith.assess.autodiff import functions as fn
from otolith.assess.autodiff.graph import Array, Program
from otolith.assess.compiled import Floats, Integers
from otolith.assess.model.defaults import DefaultSearch
from otolith.assess.model.named_arrays import NamedArray
from otolith.assess.model.roles import Meaning, Role

Flags = NDArray[np.bool_]
UNBOUNDED = (-np.inf, np.inf)
# An estimate within this share of its range from a bound is said to be on it.
_NEAR_BOUND = 1e-3
_NO_ROLE = Meaning()


@dataclass(frozen=True)
class Number:
    """A single number of the stock file that the model uses, fixed or estimated."""

    value: NamedArray
    meaning: Meaning
    defaults: DefaultSearch


@dataclass(frozen=True)
class Parameter:
    """A number to estimate, or a run of them with one for each year or age."""

    values: NamedArray
    bounds: tuple[float, float] = UNBOUNDED
    phase: int = 1
    # Whether the stock file gave the start, which is otherwise worked out from the data.
    start_is_given: bool = True
    meaning: Meaning = _NO_ROLE
    # A logarithm, a logit or a deviation.
    is_log: bool = False

    @property
    def path(self) -> str:
        return self.values.name

    @property
    def years_or_ages(self) -> Integers | None:
        return next(iter(self.values.axes.values()), None)


@dataclass(frozen=True)
class Parameters:
    """The parameters as the stock file lists them, and then laid end to end in each array."""

    entries: list[Parameter]
    values: Array
    lower: Floats
    upper: Floats
    phase: Integers
    # False for one that the objective does not depend on. It stays at its start.
    matters: Flags

    @classmethod
    def of(cls, entries: list[Parameter], program: Program) -> Self:
        """These entries end to end. The program tells which of them the objective depends on."""
        counts = [entry.values.size for entry in entries]
        values = fn.concatenate([entry.values for entry in entries])
        lower, upper = (np.repeat([one.bounds[end] for one in entries], counts) for end in (0, 1))
        phase = np.repeat([entry.phase for entry in entries], counts)
        return cls(entries, values, lower, upper, phase, program.is_needed[values.places])

    def each(self) -> list[Parameter]:
        """The entry that each value belongs to."""
        return [entry for entry in self.entries for _ in range(entry.values.size)]

    def labels(self) -> list[tuple[str, int | None]]:
        """Each value's path and, within a run of them, its year or age."""
        return [
            (entry.path, place)
            for entry in self.entries
            for place in ([None] if entry.years_or_ages is None else entry.years_or_ages.tolist())
        ]

    def names(self) -> list[str]:
        """Each value's label as one word, such as `recruitment.deviations.2019`."""
        return [path if place is None else f"{path}.{place}" for path, place in self.labels()]

    def with_role(self, *roles: Role) -> Flags:
        """Whether each value has one of these roles."""
        return np.array([entry.meaning.role in roles for entry in self.each()], bool)

    def among(self, array: Array) -> Flags:
        """Whether each value is an element of this array of the model."""
        return np.isin(self.values.places, array.places)

    def include(self, array: Array, chosen: Flags) -> Flags:
        """Whether each element of this array of the model is one of the `chosen` values."""
        return np.isin(array.places, self.values.places[chosen])

    def on_bound(self, estimates: Floats) -> Flags:
        """Whether each of these estimates of the values lies on one of its bounds."""
        nearest = np.minimum(estimates - self.lower, self.upper - estimates)
        return np.asarray(nearest < _NEAR_BOUND * (self.upper - self.lower))
