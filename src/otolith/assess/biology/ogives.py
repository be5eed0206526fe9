"""The share of fish that are mature, or male, by age or length."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal, get_args

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import expit, ndtr

from otolith.assess.biology.specimens import (
    SpecimenFit,
    complete_records,
    not_negative,
    outcomes,
    require_fish,
)
from otolith.assess.statistics.columns import Floats, choose, numbers
from otolith.assess.statistics.estimates import Estimates, announce
from otolith.schemas.errors import InputError

Link = Literal["logit", "probit", "gompertz"]
Period = tuple[int, int]

_FEWEST_FISH = 20
_FEWEST_OF_EACH = 3
_PREDICTOR_AT_HALF = {"logit": 0.0, "probit": 0.0, "gompertz": math.log(math.log(2))}


@dataclass(frozen=True, eq=False)
class OgiveFit(SpecimenFit):
    """A share by age or length, from `fit_ogive`.

    The estimates are the `intercept` and `slope` of the linear predictor.
    """

    link: Link
    """`logit`, `probit` or `gompertz`."""
    aic: float
    """Akaike's criterion, which compares links that were fitted to the same fish."""

    def proportion(self, size: ArrayLike) -> Floats:
        """The share at each `size`, in the unit that was fitted. With x = intercept + slope size:

        logit  1 / (1 + exp(-x))      probit  Φ(x)      gompertz  1 - exp(-exp(x))
        """
        intercept, slope = self.estimates.values
        predictor = intercept + slope * np.asarray(size, dtype=np.float64)
        if self.link == "gompertz":
            return np.asarray(-np.expm1(-np.exp(np.minimum(predictor, 50))))
        return np.asarray(expit(predictor) if self.link == "logit" else ndtr(predictor))

    @property
    def midpoint(self) -> Estimates:
        """`x50`, the age or length at one half, with its variance by the delta method.

        It is -intercept / slope, or (ln ln 2 - intercept) / slope for the Gompertz link.
        """
        intercept, slope = self.estimates.values
        x50 = (_PREDICTOR_AT_HALF[self.link] - intercept) / slope
        gradient = np.array([[-1, -x50]]) / slope
        variance = gradient @ self.estimates.covariance @ gradient.T
        return Estimates(("x50",), np.array([x50]), variance)


def fit_ogive(size: ArrayLike, outcome: ArrayLike, *, link: Link | None = "logit") -> OgiveFit:
    """Fits the share of fish that are mature, or male, by a binomial regression on size.

        link(share) = intercept + slope size

    At least 20 fish are needed, with three of each outcome, whose sizes must overlap.

    Args:
        size: Each fish's age or length, in any unit.
        outcome: 1 for mature, or for male, and otherwise 0. A fish that lacks either is left out.
        link: `logit`, the default, `probit` or `gompertz`. None takes that with the lowest AIC.

    Returns:
        The fit, with its `proportion` at size and its `midpoint`.
    """
    x, y = complete_records(size=not_negative("size", size), outcome=outcomes("outcome", outcome))
    fit = best_ogive("the ogive", x, y, link)
    announce(fit.warnings)
    return fit


def fit_ogives_by_period(
    size: ArrayLike,
    outcome: ArrayLike,
    year: ArrayLike,
    periods: Sequence[Period],
    *,
    link: Link | None = "logit",
) -> dict[Period, OgiveFit]:
    """Fits an ogive as `fit_ogive` does, to the fish of each period apart.

    Args:
        size: Each fish's age or length, in any unit.
        outcome: 1 for mature, or for male, and otherwise 0.
        year: The calendar year in which it was sampled.
        periods: The first and last year of each, without overlap. Other years are left out.
        link: `logit`, the default, `probit` or `gompertz`. None takes each period's best by AIC.

    Returns:
        The fits by period, the earliest first.
    """
    ordered = sorted((first, last) for first, last in periods)
    overlap = any(earlier[1] >= later[0] for earlier, later in pairwise(ordered))
    if not ordered or overlap or any(first > last for first, last in ordered):
        raise InputError("Give one or more periods as (first year, last year), without overlap.")
    x, y, years = complete_records(
        size=not_negative("size", size),
        outcome=outcomes("outcome", outcome),
        year=numbers("year", year),
    )
    fits = {}
    for first, last in ordered:
        within = (first <= years) & (years <= last)
        fits[first, last] = best_ogive(f"the ogive of {first}-{last}", x[within], y[within], link)
        announce(fits[first, last].warnings)
    return fits


def interpolate_periods(
    ogives: Mapping[Period, OgiveFit], years: ArrayLike, size: ArrayLike
) -> Floats:
    """Gives each year its ogive: linear between periods, and level within and outside them.

    Args:
        ogives: By first and last year, as `fit_ogives_by_period` gives them.
        years: The calendar years wanted.
        size: The ages or lengths wanted, in the unit that was fitted.

    Returns:
        Proportions, with a row for each year and a column for each size.
    """
    knots = [
        (year, ogives[period].proportion(numbers("size", size)))
        for period in sorted(ogives)
        for year in sorted(set(period))
    ]
    known_years, curves = zip(*knots, strict=True)
    wanted = numbers("years", years)
    return np.column_stack([np.interp(wanted, known_years, one) for one in np.array(curves).T])


def best_ogive(
    subject: str, x: Floats, y: Floats, link: Link | None, must_rise: bool = True
) -> OgiveFit:
    """Fits checked records, and leaves the warnings for the caller to announce."""
    if link is not None:
        choose("link", link, get_args(Link))
    require_fish(subject, len(x), _FEWEST_FISH)
    _require_overlap(subject, x[y == 0], x[y == 1])
    links = get_args(Link) if link is None else (link,)
    candidates = {one: _regress(subject, x, y, one) for one in links}
    best = min(candidates, key=lambda one: candidates[one][1])
    estimates, aic = candidates[best]
    doubts = []
    if must_rise and estimates.interval("slope")[0] <= 0:
        doubts.append(
            f"In {subject}, the proportion does not clearly rise with size (slope "
            f"{estimates['slope']:.3g}, standard error {estimates.standard_error('slope'):.3g}). "
            "Check that 1 marks the mature or the males; add fish, or pool periods."
        )
    return OgiveFit(estimates, len(x), tuple(doubts), best, aic)


def _require_overlap(subject: str, without: Floats, having: Floats) -> None:
    if min(len(without), len(having)) < _FEWEST_OF_EACH:
        raise InputError(
            f"Too few fish of one kind for {subject}: {len(having)} have outcome 1 and "
            f"{len(without)} have 0, where {_FEWEST_OF_EACH} of each are needed. Add smaller or "
            "larger fish, or pool periods."
        )
    if without.max() <= having.min() or having.max() <= without.min():
        raise InputError(
            f"Separation in {subject}: fish with outcome 0 span {without.min():g} to "
            f"{without.max():g} and those with 1 span {having.min():g} to {having.max():g}, so "
            "the slope is infinite. Pool periods, use fractional ages or lengths, or type in a "
            "knife-edge curve."
        )


def _regress(subject: str, x: Floats, y: Floats, link: Link) -> tuple[Estimates, float]:
    from statsmodels.genmod.families import Binomial, links
    from statsmodels.genmod.generalized_linear_model import GLM

    function = {"logit": links.Logit, "probit": links.Probit, "gompertz": links.CLogLog}[link]
    with np.errstate(over="ignore"):  # The Gompertz curve reaches 1 through exp(exp(x)).
        model = GLM(y, np.column_stack([np.ones_like(x), x]), family=Binomial(function()))
        fitted = model.fit(maxiter=200)
        aic = float(fitted.aic)
    if not fitted.converged:
        raise InputError(
            f"With the {link} link, {subject} did not converge. Check for a large fish that is "
            "marked 0, or use another link."
        )
    return Estimates(("intercept", "slope"), fitted.params, fitted.cov_params()), aic
