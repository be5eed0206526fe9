"""The two parts of a delta-GLM, each fitted to its strata's sufficient statistics."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy.optimize import brentq
from scipy.special import digamma, gammaln, log_expit

from otolith.assess.indices.design import Term, design_matrix, term_name, year_contrasts
from otolith.assess.indices.glm import NotEstimableError, fit_glm
from otolith.assess.indices.trips import Factor, Trips
from otolith.assess.statistics.columns import Flags, Floats
from otolith.assess.statistics.estimates import Estimates

Distribution = Literal["binomial", "lognormal", "gamma"]


@dataclass(frozen=True, eq=False)
class PartFit:
    """The model of whether a trip catches any, or of how much it catches if it does."""

    distribution: Distribution
    terms: tuple[str, ...]
    estimates: Estimates
    trips: int
    deviance: float
    log_likelihood: float
    """Of the catch rates themselves, so lognormal and gamma fits can be compared."""
    dispersion: float
    """Pearson's: the variance of logs, the squared CV, or for presence that between strata."""
    year_effects: Estimates
    """On the scale of the link, named by year."""
    stratum_predictor: Floats

    @property
    def parameters(self) -> int:
        return len(self.estimates.names) + (self.distribution != "binomial")

    @property
    def aic(self) -> float:
        return 2 * (self.parameters - self.log_likelihood)

    @property
    def bic(self) -> float:
        return math.log(self.trips) * self.parameters - 2 * self.log_likelihood


@dataclass(frozen=True, eq=False)
class Part:
    """The strata that one part is fitted to."""

    distribution: Distribution
    is_used: Flags
    """For each stratum of all the trips, whether it is one of these."""
    factors: tuple[Factor, ...]
    counts: Floats
    means: Floats
    """Of presence, of the log catch rate, or of the catch rate."""
    squares: Floats
    """The mean squares of the same."""
    sum_of_logs: float

    def fit(self, terms: Sequence[Term]) -> PartFit:
        design, names = design_matrix(self.factors, terms)
        trips = int(self.counts.sum())
        freedom: float = trips - len(names)
        if freedom < 1:
            raise NotEstimableError(f"{trips} trips are too few for {len(names)} coefficients")
        family = "normal" if self.distribution == "lognormal" else self.distribution
        fit = fit_glm(design, names, family, self.means, self.counts)
        measure = {"binomial": self._binomial, "normal": self._lognormal, "gamma": self._gamma}
        deviance, log_likelihood, pearson = measure[family](fit.predictor)
        if family == "binomial":
            stratum_freedom = len(self.counts) - len(names)
            dispersion = pearson / stratum_freedom if stratum_freedom else math.nan
            covariance, freedom = fit.unscaled_covariance, math.inf
        else:
            dispersion = pearson / freedom
            covariance = dispersion * fit.unscaled_covariance
        contrasts = year_contrasts(self.factors, terms)
        by_year = contrasts @ fit.coefficients, contrasts @ covariance @ contrasts.T
        return PartFit(
            distribution=self.distribution,
            terms=tuple(term_name(self.factors, term) for term in terms if term),
            estimates=Estimates(tuple(names), fit.coefficients, covariance, (), freedom),
            trips=trips,
            deviance=deviance,
            log_likelihood=log_likelihood,
            dispersion=dispersion,
            year_effects=Estimates(self.factors[0].levels, *by_year),
            stratum_predictor=fit.predictor,
        )

    # Each of these gives the deviance, the log-likelihood and Pearson's statistic.

    def _binomial(self, predictor: Floats) -> tuple[float, float, float]:
        log_yes, log_no = log_expit(predictor), log_expit(-predictor)
        log_likelihood = float(self.counts @ (self.means * log_yes + (1 - self.means) * log_no))
        pearson = self.counts @ ((self.means - np.exp(log_yes)) ** 2 / np.exp(log_yes + log_no))
        return -2 * log_likelihood, log_likelihood, float(pearson)

    def _lognormal(self, predictor: Floats) -> tuple[float, float, float]:
        trips = self.counts.sum()
        squares = float(self.counts @ (self.squares - 2 * predictor * self.means + predictor**2))
        _require_scatter(squares / trips)
        log_likelihood = -trips / 2 * (math.log(2 * math.pi * squares / trips) + 1)
        return squares, float(log_likelihood - self.sum_of_logs), squares

    def _gamma(self, predictor: Floats) -> tuple[float, float, float]:
        trips, inverse = self.counts.sum(), np.exp(-predictor)
        half = float(self.counts @ (self.means * inverse - 1 + predictor)) - self.sum_of_logs
        _require_scatter(gap := half / trips)
        shape = brentq(lambda a: math.log(a) - digamma(a) - gap, 0.4 / gap, 1.1 / gap)
        per_trip = shape * (math.log(shape) - 1 - gap) - gammaln(shape)
        pearson = self.counts @ (self.squares * inverse**2 - 2 * self.means * inverse + 1)
        return 2 * half, float(trips * per_trip - self.sum_of_logs), float(pearson)


def presence_part(trips: Trips) -> Part | None:
    """Without the years in which all trips are positive. None if that is all of them."""
    counts, positives = trips.totals(trips.cpue >= 0), trips.totals(trips.cpue > 0)
    year = trips.factors[0]
    is_used = (year.totals(positives) < year.totals(counts))[year.codes]
    if not is_used.any():
        return None
    shares = (positives / counts)[is_used]
    factors = tuple(factor.at(is_used) for factor in trips.factors)
    return Part("binomial", is_used, factors, counts[is_used], shares, shares, 0.0)


def positive_part(trips: Trips, distribution: Distribution) -> Part:
    is_positive = trips.cpue > 0
    logs = np.log(np.where(is_positive, trips.cpue, 1.0))
    response = logs if distribution == "lognormal" else trips.cpue
    counts = trips.totals(is_positive)
    is_used = counts > 0
    means, squares = (trips.totals(response**power)[is_used] / counts[is_used] for power in (1, 2))
    factors = tuple(factor.at(is_used) for factor in trips.factors)
    return Part(distribution, is_used, factors, counts[is_used], means, squares, float(logs.sum()))


def _require_scatter(variance: float) -> None:
    if variance < 1e-10:
        raise NotEstimableError("the positive catch rates do not vary about the model")
