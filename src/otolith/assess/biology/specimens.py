"""What the fits to specimen records share."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from otolith.assess.statistics.columns import Floats, numbers, refuse, same_length
from otolith.assess.statistics.estimates import Estimates
from otolith.schemas.errors import InputError


@dataclass(frozen=True, eq=False)
class SpecimenFit:
    """What every fit to specimen records has."""

    estimates: Estimates
    """The parameters, with their covariance."""
    fish: int
    """How many were fitted. Those that lack a needed measurement are left out."""
    warnings: tuple[str, ...]
    """The doubts about the fit, each of which was also issued as an `EstimationWarning`."""

    def draw(self, rng: np.random.Generator) -> Self:
        """A copy whose parameters the NumPy generator `rng` draws from their covariance."""
        return replace(self, estimates=self.estimates.draw(rng))


def measurements(name: str, values: ArrayLike) -> Floats:
    array = numbers(name, values)
    refuse(name, array, array <= 0, "must be above zero (or empty, if it was not measured)")
    return array


def not_negative(name: str, values: ArrayLike) -> Floats:
    array = numbers(name, values)
    refuse(name, array, array < 0, "cannot be negative")
    return array


def outcomes(name: str, values: ArrayLike) -> Floats:
    array = numbers(name, values)
    refuse(name, array, ~np.isin(array, (0, 1)) & ~np.isnan(array), "must be 1 or 0 (yes or no)")
    return array


def complete_records(**columns: Floats) -> tuple[Floats, ...]:
    """The columns, without the fish that lack any of their values."""
    same_length(**columns)
    is_complete = ~np.isnan(list(columns.values())).any(axis=0)
    return tuple(values[is_complete] for values in columns.values())


def require_fish(subject: str, fish: int, fewest: int) -> None:
    if fish < fewest:
        raise InputError(
            f"Too few fish for {subject}: {fish} can be used, and at least {fewest} are needed. "
            "Add records, pool years or areas, or use published values."
        )


def require_spread(subject: str, name: str, values: Floats, fewest: int) -> None:
    if (distinct := len(np.unique(values))) < fewest:
        raise InputError(
            f"Too few different values of {name} for {subject}: {distinct}, where {fewest} are "
            "needed. Add fish from a wider range."
        )
