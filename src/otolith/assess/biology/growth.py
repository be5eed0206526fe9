"""Von Bertalanffy growth, corrected for size limits (Diaz and others 2004)."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal, get_args

import numpy as np
from numpy.typing import ArrayLike

from otolith.assess.biology.specimens import (
    SpecimenFit,
    complete_records,
    measurements,
    not_negative,
    require_fish,
    require_spread,
)
from otolith.assess.statistics.columns import Floats, choose, refuse, same_length
from otolith.assess.statistics.estimates import Estimates, announce
from otolith.assess.statistics.likelihood import Optimum, maximise_likelihood
from otolith.assess.statistics.normal import log_mass_between
from otolith.schemas.errors import InputError

Spread = Literal["cv", "sd"]

_FEWEST_FISH = 20
_NO_LIMIT_MM = 1e9
_LOG_ROOT_TWO_PI = math.log(2 * math.pi) / 2
_BOUND_ADVICE = {
    "linf_mm": "The lengths do not level off: add old fish, or fix t0.",
    "k": "The lengths show no curve: add young and old fish, or fix t0.",
    "t0": "Young fish are too few to place it: add some from a survey, or fix t0.",
}


@dataclass(frozen=True, eq=False)
class GrowthFit(SpecimenFit):
    """A von Bertalanffy curve, from `fit_growth`.

    The estimates are `linf_mm`, `k` per year, `t0` in years (without variance if fixed), and `cv`
    or `sd_mm`.
    """

    aic: float
    """Akaike's criterion, which compares fits to the same fish."""

    def length_mm(self, age: ArrayLike) -> Floats:
        """The mean length at each `age` in years: Linf (1 - exp(-k (age - t0)))."""
        linf, k, t0 = self.estimates.values[:3]
        return np.asarray(-linf * np.expm1(-k * (np.asarray(age, dtype=np.float64) - t0)))

    def sd_mm(self, age: ArrayLike) -> Floats:
        """The SD of length at each `age` in years: `cv` times the mean length, or `sd_mm`."""
        mean, spread = self.length_mm(age), self.estimates.values[3]
        return np.asarray(spread * (mean if "cv" in self.estimates.names else np.ones_like(mean)))


def fit_growth(
    age: ArrayLike,
    length_mm: ArrayLike,
    *,
    min_length_mm: ArrayLike | None = None,
    max_length_mm: ArrayLike | None = None,
    t0: float | None = None,
    spread: Spread = "cv",
) -> GrowthFit:
    """Fits von Bertalanffy growth by maximum likelihood, to at least 20 fish.

        length ~ Normal(L(age), SD²),  L(age) = Linf (1 - exp(-k (age - t0)))

    The normal is truncated at the size limits under which each fish was sampled (Diaz and others
    2004). A fish outside its limits is left out, with a warning.

    Args:
        age: Each fish's age in years, which may be fractional.
        length_mm: Its length. A fish that lacks either is left out.
        min_length_mm: The lowest legal length: one value, or a column that is empty for fish under
            no limit. By default there is none.
        max_length_mm: The highest, likewise.
        t0: Fixes the age at length zero, in years. By default it is estimated.
        spread: What is the same at all ages: the `cv` of length, by default, or its `sd`.

    Returns:
        The curve, with the covariance of its parameters.
    """
    choose("spread", spread, get_args(Spread))
    ages, lengths = not_negative("age", age), measurements("length_mm", length_mm)
    lower = _limits("min_length_mm", min_length_mm, len(ages), -_NO_LIMIT_MM)
    upper = _limits("max_length_mm", max_length_mm, len(ages), _NO_LIMIT_MM)
    same_length(age=ages, min_length_mm=lower, max_length_mm=upper)
    refuse("max_length_mm", upper, upper <= lower, "must exceed min_length_mm")
    ages, lengths, lower, upper = complete_records(
        age=ages, length_mm=lengths, min_length_mm=lower, max_length_mm=upper
    )
    legal = (lower <= lengths) & (lengths <= upper)
    sample = _Sample(ages[legal], lengths[legal], lower[legal], upper[legal], spread, t0)
    require_fish("growth", len(sample.ages), _FEWEST_FISH)
    require_spread("growth", "age", sample.ages, 3 if t0 is None else 2)
    if t0 is not None and not (math.isfinite(t0) and (spread == "sd" or t0 < sample.ages.min())):
        raise InputError(
            f"t0 is {t0:g}, which gives fish of age {sample.ages.min():g} no length to take a CV "
            "of. Lower t0, use fractional ages, or set spread to 'sd'."
        )

    optimum = maximise_likelihood(sample.cost, sample.start(), sample.bounds())
    estimates = sample.estimates(optimum)
    doubts = announce(_doubts(estimates, optimum, sample.free, int((~legal).sum())))
    aic = 2 * (optimum.negative_log_likelihood + len(optimum.point))
    return GrowthFit(estimates, len(sample.ages), doubts, aic)


def _limits(name: str, limits: ArrayLike | None, fish: int, unlimited: float) -> Floats:
    if limits is None:
        return np.full(fish, unlimited)
    given = not_negative(name, limits if np.ndim(limits) else np.full(fish, limits))
    return np.where(given > 0, given, unlimited)


@dataclass(frozen=True, eq=False)
class _Sample:
    """The likelihood, in ln Linf, ln k, any free t0, and ln of the spread."""

    ages: Floats
    lengths: Floats
    lower: Floats
    upper: Floats
    spread: Spread
    t0: float | None

    @property
    def free(self) -> list[int]:
        return [0, 1, 2, 3] if self.t0 is None else [0, 1, 3]

    def natural(self, point: Floats) -> Floats:
        t0 = point[2] if self.t0 is None else self.t0
        return np.array([math.exp(point[0]), math.exp(point[1]), t0, math.exp(point[-1])])

    def start(self) -> Floats:
        """The best least-squares curve among a range of k."""
        t0 = min(-0.5, self.ages.min() - 1) if self.t0 is None else self.t0
        rates = np.geomspace(0.02, 2, 15)
        shapes = -np.expm1(-np.outer(rates, self.ages - t0))
        linfs = shapes @ self.lengths / np.square(shapes).sum(axis=1)
        errors = np.sqrt(np.square(self.lengths - linfs[:, None] * shapes).mean(axis=1))
        best = errors.argmin()
        spread = 0.12 * self._spread_unit()
        return np.array([np.log(linfs[best]), np.log(rates[best]), t0, np.log(spread)])[self.free]

    def bounds(self) -> Floats:
        linf = np.log(self.lengths.max() * np.array([0.2, 5.0]))
        spread = np.log(self._spread_unit() * np.array([0.001, 1.0]))
        latest_t0 = self.ages.min() + (-0.01 if self.spread == "cv" else 1.0)
        return np.array([linf, np.log([0.005, 10.0]), [-10.0, latest_t0], spread])[self.free]

    def cost(self, point: Floats) -> tuple[float, Floats]:
        """The negative log-likelihood and its gradient, with z a length in SDs from the mean.

        L(fish) = φ(z) / SD / (Φ(z of its upper limit) - Φ(z of its lower limit))
        """
        linf, k, t0, spread = self.natural(point)
        remaining = linf * np.exp(-k * (self.ages - t0))
        mean = linf - remaining
        sd = spread * mean if self.spread == "cv" else np.full_like(mean, spread)
        z, low, high = ((length - mean) / sd for length in (self.lengths, self.lower, self.upper))
        log_legal = log_mass_between(low, high)
        cost = (np.log(sd) + z * z / 2 + _LOG_ROOT_TWO_PI + log_legal).sum()

        at_low, at_high = (np.exp(-e * e / 2 - _LOG_ROOT_TWO_PI - log_legal) for e in (low, high))
        by_log_sd = 1 - z * z + low * at_low - high * at_high
        by_mean = (at_low - at_high - z) / sd + (by_log_sd / mean if self.spread == "cv" else 0)
        by_log_k, by_t0 = k * by_mean @ (remaining * (self.ages - t0)), -k * by_mean @ remaining
        return cost, np.array([by_mean @ mean, by_log_k, by_t0, by_log_sd.sum()])[self.free]

    def estimates(self, optimum: Optimum) -> Estimates:
        names = ("linf_mm", "k", "t0", "cv" if self.spread == "cv" else "sd_mm")
        values, covariance = self.natural(optimum.point), np.zeros((4, 4))
        covariance[np.ix_(self.free, self.free)] = optimum.covariance
        slopes = np.array([values[0], values[1], 1.0, values[3]])
        positive = (names[0], names[1], names[3])
        freedom = len(self.ages) - len(self.free)
        return Estimates(names, values, covariance * np.outer(slopes, slopes), positive, freedom)

    def _spread_unit(self) -> float:
        return 1.0 if self.spread == "cv" else float(self.lengths.mean())


def _doubts(estimates: Estimates, optimum: Optimum, free: list[int], illegal: int) -> Iterator[str]:
    if illegal:
        yield (
            f"{illegal} fish lie outside their size limits and were left out of the growth fit. "
            "If they were not sampled under a limit, leave their limit empty."
        )
    for place in np.array(free)[optimum.on_bound]:
        name = estimates.names[place]
        advice = _BOUND_ADVICE.get(name, "Check the lengths for mixed units or copied values.")
        yield f"Growth's {name} is on its bound of {estimates[name]:.4g}. {advice}"
    if not optimum.converged and not optimum.on_bound.any():
        yield "The growth fit did not converge. Fix t0, or add fish from a wider range of ages."
