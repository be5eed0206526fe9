"""Estimates with their covariance, and the doubts that come with them."""

import math
import warnings
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import pyarrow as pa
from scipy.special import stdtrit

from otolith.assess.statistics.columns import Floats
from otolith.schemas.errors import InputError, suggest


class EstimationWarning(UserWarning):
    """A result that should not be used until its message has been read."""


def announce(messages: Iterable[str]) -> tuple[str, ...]:
    """Issues each message as a warning at the estimator's caller, and returns them to be kept."""
    kept = tuple(messages)
    for message in kept:
        warnings.warn(message, EstimationWarning, stacklevel=3)
    return kept


def upper_tail(level: float) -> float:
    """The cumulative probability at the upper end of a central interval."""
    if not 0 < level < 1:
        raise InputError(f"level is {level:g}; give a fraction between 0 and 1, such as 0.95.")
    return (1 + level) / 2


@dataclass(frozen=True, eq=False)
class Estimates:
    """Named estimates and their covariance. `estimates["k"]` is one value."""

    names: tuple[str, ...]
    """Of the estimates, in the order of the arrays."""
    values: Floats
    """Each in its own unit."""
    covariance: Floats
    """Between the `values`. NaN if the data do not determine them."""
    positive: tuple[str, ...] = ()
    """Those whose intervals and draws are on the log scale, to stay above zero. Default: none."""
    degrees_of_freedom: float = math.inf
    """Of Student's t, for the intervals. The default, infinity, gives the normal."""

    def __getitem__(self, name: str) -> float:
        return float(self.values[self._place(name)])

    def standard_error(self, name: str) -> float:
        """The square root of the variance of the estimate of this `name`, in its unit."""
        place = self._place(name)
        return math.sqrt(self.covariance[place, place])

    def interval(self, name: str, level: float = 0.95) -> tuple[float, float]:
        """The lower and upper Wald confidence limits of the estimate of this `name`.

            estimate ± t SE                    in general
            estimate exp(± t SE / estimate)    if it is `positive`

        t is Student's quantile for the coverage `level`, a fraction that is 0.95 by default.
        """
        value = self[name]
        reach = stdtrit(self.degrees_of_freedom, upper_tail(level)) * self.standard_error(name)
        if name in self.positive:
            with np.errstate(over="ignore"):
                factor = float(np.exp(reach / value))
            return value / factor, value * factor
        return float(value - reach), float(value + reach)

    def draw(self, rng: np.random.Generator) -> Self:
        """A copy whose values are one multivariate normal draw from the NumPy generator `rng`.

        With e ~ Normal(0, covariance), a value becomes value + e, or value exp(e / value) if it is
        `positive`. Raises `InputError` if there is no covariance.
        """
        if not np.isfinite(self.covariance).all():
            raise InputError(
                "These estimates have no covariance to draw from. Mend what the fit's warnings "
                "name, or keep the estimates fixed."
            )
        # Variances differ by many orders of magnitude, so it is the correlations that are factored.
        errors = np.sqrt(np.diag(self.covariance))
        scale = np.where(errors > 0, errors, 1.0)
        correlation = self.covariance / np.outer(scale, scale)
        shift = errors * rng.multivariate_normal(np.zeros(len(errors)), correlation, method="eigh")
        values = self.values + shift
        logged = np.isin(self.names, self.positive)
        values[logged] = self.values[logged] * np.exp(shift[logged] / self.values[logged])
        return replace(self, values=values)

    def to_table(self, level: float = 0.95) -> pa.Table:
        """A row for each: `parameter`, `estimate`, `standard_error`, `lower` and `upper`.

        The limits are those of `interval`, at a coverage `level` of 0.95 by default.
        """
        lower, upper = zip(*(self.interval(name, level) for name in self.names), strict=True)
        return pa.table(
            {
                "parameter": self.names,
                "estimate": self.values,
                "standard_error": np.sqrt(np.diag(self.covariance)),
                "lower": lower,
                "upper": upper,
            }
        )

    def _place(self, name: str) -> int:
        if name not in self.names:
            raise InputError(f"There is no estimate '{name}'. {suggest(name, self.names)}")
        return self.names.index(name)


def invert_information(information: Floats) -> Floats:
    """The covariance that an information matrix implies; all NaN if it is singular."""
    diagonal = np.diag(information)
    if np.isfinite(information).all() and (diagonal > 0).all():
        scale = np.sqrt(np.outer(diagonal, diagonal))
        scaled = (information + information.T) / (2 * scale)
        if np.linalg.eigvalsh(scaled)[0] > 1e-11:
            return np.asarray(np.linalg.inv(scaled) / scale)
    return np.full_like(information, np.nan)
