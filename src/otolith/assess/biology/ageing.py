"""Ageing error, from otoliths that were read more than once."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
import pyarrow as pa
from numpy.typing import ArrayLike

from otolith.assess.biology.specimens import SpecimenFit, not_negative, require_fish, require_spread
from otolith.assess.statistics.columns import Floats, choose, refuse, same_length
from otolith.assess.statistics.estimates import Estimates, announce
from otolith.assess.statistics.likelihood import Optimum, maximise_likelihood
from otolith.assess.statistics.normal import log_mass_between
from otolith.schemas.errors import InputError
from otolith.schemas.inputs import AGEING_ERROR

Spread = Literal["cv", "sd", "power"]

_FEWEST_FISH = 30
_OLDEST_READING = 300
_NAMES = {"cv": ("cv",), "sd": ("sd_years",), "power": ("sd_at_age_1", "exponent")}
_BOUNDS = np.array([np.log([0.002, 10.0]), [-0.5, 2.0]])


@dataclass(frozen=True, eq=False)
class AgeingError(SpecimenFit):
    """How far age readings scatter about the true age, from `fit_ageing_error`.

    The estimates are `cv`, or `sd_years`, or `sd_at_age_1` and the `exponent` of age.
    """

    spread: Spread
    """How the SD depends on age: `cv`, `sd` or `power`."""
    aic: float
    """Akaike's criterion, which compares spreads that were fitted to the same readings."""
    agreement: float
    """The share of fish whose readings all agree."""
    average_percent_error: float
    """The mean over fish of 100 |reading - the fish's mean reading| / that mean."""

    def sd_years(self, age: ArrayLike) -> Floats:
        """The SD of a reading at each true `age`, both in years.

            SD = cv age,  sd_years,  or  sd_at_age_1 age^exponent

        Ages below 1 have the SD of age 1.
        """
        return _sd(self.spread, self.estimates.values, np.asarray(age, dtype=np.float64))

    def matrix(self, first_age: int, last_age: int) -> Floats:
        """The chance of each reading, for ages from `first_age` to `last_age` in years.

            P(read r | true a) = Φ((r + 1/2 - a) / SD(a)) - Φ((r - 1/2 - a) / SD(a))

        There is a row for each true age and a column for each read age. The end columns are open,
        so each row sums to 1.
        """
        if not 0 <= first_age <= last_age:
            raise InputError("Give the matrix's first age, of 0 or more, before its last.")
        ages = np.arange(first_age, last_age + 1.0)
        edges = np.concatenate([[-np.inf], ages[1:] - 0.5, [np.inf]])
        return np.exp(_log_chances(ages, self.sd_years(ages), edges))

    def to_table(self, first_age: int, last_age: int) -> pa.Table:
        """The `matrix` from `first_age` to `last_age`, in years, as the model's table of it.

        The columns are `true_age`, `read_age` and `probability`.
        """
        return AGEING_ERROR.from_rows(
            {"true_age": first_age + true, "read_age": first_age + read, "probability": chance}
            for (true, read), chance in np.ndenumerate(self.matrix(first_age, last_age))
        )


def fit_ageing_error(
    *readings: ArrayLike, spread: Spread = "cv", readers: Sequence[str] = ()
) -> AgeingError:
    """Estimates ageing error from repeated readings of the same fish, by maximum likelihood.

        reading = round(true age + e),  e ~ Normal(0, SD(true age)²)

    True ages are not known: their frequencies are estimated too, so readers must be right on
    average and equally precise. At least 30 fish must have been read twice.

    Args:
        readings: A column of ages in whole years for each reader, empty where that reader did not
            read the fish.
        spread: What is estimated. By default `cv`, the same at all ages; or `sd`, the same at all
            ages; or `power`, an SD that is a power of age.
        readers: Their names in a warning. By default they are numbered from 1.

    Returns:
        The fit, whose `matrix` is the ageing error of a model.
    """
    choose("spread", spread, _NAMES)
    table = _repeated(readings)
    require_fish("ageing error (each read at least twice)", len(table), _FEWEST_FISH)
    means = np.nanmean(table, axis=1, keepdims=True)
    if spread == "power":
        require_spread("ageing error that is a power of age", "age", np.rint(means.ravel()), 3)
    agreement = float(np.mean(np.nanmax(table, axis=1) == np.nanmin(table, axis=1)))
    if agreement == 1:
        raise InputError(
            "The readers agree on every fish, so the ageing error is on its bound of zero. Check "
            "that the readings were independent, or leave ageing error out."
        )

    names, optimum = _NAMES[spread], _Readings(table, spread).fit()
    values = _natural(optimum.point[: len(names)])
    slopes = np.array([values[0], 1.0])[: len(names)]
    covariance = optimum.covariance[: len(names), : len(names)] * np.outer(slopes, slopes)
    estimates = Estimates(names, values, covariance, names[:1])
    doubts = announce([*_fit_doubts(estimates, optimum), *_reader_doubts(table, readers)])
    errors = np.nanmean(np.abs(table - means) / np.where(means > 0, means, 1), axis=1)
    aic = 2 * (optimum.negative_log_likelihood + len(optimum.point) - 1)
    return AgeingError(estimates, len(table), doubts, spread, aic, agreement, 100 * errors.mean())


def _repeated(readings: tuple[ArrayLike, ...]) -> Floats:
    """A row for each fish that was read at least twice."""
    if len(readings) < 2:
        raise InputError("Ageing error needs two or more columns of readings, one for each reader.")
    columns = {}
    for reader, values in enumerate(readings, start=1):
        name = f"reading {reader}"
        ages = columns[name] = not_negative(name, values)
        is_wrong = (ages % 1 > 0) | (ages > _OLDEST_READING)
        refuse(name, ages, is_wrong, "must be an age in whole years (or empty, if not read)")
    same_length(**columns)
    table = np.column_stack(list(columns.values()))
    return np.asarray(table[(~np.isnan(table)).sum(axis=1) >= 2])


def _natural(point: Floats) -> Floats:
    return np.append(np.exp(point[0]), point[1:])


def _sd(spread: Spread, values: Floats, ages: Floats) -> Floats:
    exponent = values[1] if spread == "power" else float(spread == "cv")
    return np.asarray(values[0] * np.maximum(ages, 1) ** exponent)


def _log_chances(true_ages: Floats, sd: Floats, edges: Floats) -> Floats:
    z = (edges - true_ages[:, None]) / sd[:, None]
    return log_mass_between(z[:, :-1], z[:, 1:])


class _Readings:
    """The likelihood, in the spread's parameters and the square root of each true age's share."""

    def __init__(self, table: Floats, spread: Spread) -> None:
        self.spread, self.searched, self.table = spread, len(_NAMES[spread]), table
        self.ages = np.arange(np.nanmin(table), np.nanmax(table) + 1)
        self.edges = np.append(self.ages - 0.5, self.ages[-1] + 0.5)
        self.edges[self.edges < 0] = -np.inf
        times_read = (table[:, :, None] == self.ages).sum(axis=1).astype(np.float64)
        self.patterns, self.fish = np.unique(times_read, axis=0, return_counts=True)

    def fit(self) -> Optimum:
        means = np.nanmean(self.table, axis=1)
        shape = np.array([1.0, 0.7])[: self.searched]
        scaled = np.nanstd(self.table, axis=1, ddof=1) / _sd(self.spread, shape, means)
        shape[0] = np.log(np.sqrt(np.mean(scaled**2)))
        fish = np.bincount(np.round(means - self.ages[0]).astype(int), minlength=len(self.ages))
        free = np.tile([-np.inf, np.inf], (len(self.ages), 1))
        bounds = np.concatenate([_BOUNDS[: self.searched], free])
        return maximise_likelihood(
            self.cost, np.append(shape, np.sqrt((fish + 0.5) / len(means))), bounds
        )

    def cost(self, point: Floats) -> tuple[float, Floats]:
        """The negative log-likelihood and its gradient.

        L(fish) = Σ over true ages a of  share(a) Π over its readings r of P(r | a)
        """
        shape, roots = point[: self.searched], point[self.searched :]
        sd = _sd(self.spread, _natural(shape), self.ages)
        log_chances = _log_chances(self.ages, sd, self.edges)
        log_joint = self.patterns @ log_chances.T
        peaks = log_joint.max(axis=1)
        joint = np.exp(log_joint - peaks[:, None])
        total, fish = joint @ roots**2, self.fish.sum()
        # A Poisson term for the number of fish lets the frequencies go unconstrained.
        cost = fish * (roots @ roots - 1) - self.fish @ (np.log(total) + peaks)

        z = np.nan_to_num((self.edges - self.ages[:, None]) / sd[:, None], neginf=-1e9)
        low, high = (
            edge * np.exp(-edge * edge / 2 - log_chances) for edge in (z[:, :-1], z[:, 1:])
        )
        shares = joint * (self.fish / total)[:, None]
        expected_readings = (shares * roots**2).T @ self.patterns
        by_log_sd = (expected_readings * (high - low)).sum(axis=1) / np.sqrt(2 * np.pi)
        by_shape = [by_log_sd.sum(), by_log_sd @ np.log(np.maximum(self.ages, 1))]
        return cost, np.append(by_shape[: self.searched], 2 * roots * (fish - shares.sum(axis=0)))


def _fit_doubts(estimates: Estimates, optimum: Optimum) -> Iterator[str]:
    advice = "Check the readings for slips, add fish of more ages, or use another spread."
    for name, is_on_bound in zip(estimates.names, optimum.on_bound, strict=False):
        if is_on_bound:
            yield f"The ageing error's {name} is on its bound of {estimates[name]:.3g}. {advice}"
    if not optimum.converged and not optimum.on_bound.any():
        yield f"The ageing-error fit did not converge. {advice}"


def _reader_doubts(table: Floats, readers: Sequence[str]) -> Iterator[str]:
    counts, totals = (~np.isnan(table)).sum(axis=1), np.nansum(table, axis=1)
    for reader, ages in zip(readers or range(1, table.shape[1] + 1), table.T, strict=True):
        gaps = (ages - (totals - ages) / (counts - 1))[~np.isnan(ages)]
        if len(gaps) >= _FEWEST_FISH and abs(gaps.mean()) > 4 * gaps.std() / np.sqrt(len(gaps)):
            yield (
                f"Reader {reader} differs from the others by {gaps.mean():+.2f} years on average. "
                "The matrix takes readers to be unbiased: calibrate them, or leave one out."
            )
