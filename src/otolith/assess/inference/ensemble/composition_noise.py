"""Noise for compositions that moves a fit as far as their scatter would, and in no one direction.

Drawing the proportions again would pull every replicate the same way, because the robust and the
Dirichlet-multinomial likelihoods are not linear in them: a noisier sample has more empty bins, and
looks like one with fewer old fish. So the proportions stay, and each bin's term of the objective is
multiplied by a random number of mean one. Under the multinomial, this is the Bayesian bootstrap.
"""

import numpy as np
from scipy.special import polygamma, psi

from otolith.assess.compiled import Floats
from otolith.assess.model.compositions import NORMAL_LIKELIHOODS
from otolith.assess.model.data_sets import CompositionSet
from otolith.assess.model.solution import Solution
from otolith.schemas.stock.weighting import FEWEST_YEARS

# A selectivity's two parameters take about this many years' worth of the scatter.
_YEARS_SPENT = 2
# Rarer bins are left out of Pearson's statistic, which one stray fish there would dominate.
_LEAST_PROPORTION = 0.01
_LEAST_CONCENTRATION = 0.5


def dispersion(composition: CompositionSet, fit: Solution) -> float:
    """The variance of the residuals, over what the likelihood takes it to be.

    It is the larger of that bin by bin (Pearson) and that of the mean age or length (Francis). It
    is never less than independent fish would give, and is 1 if there are too few years to tell.
    """
    years = composition.years.size
    if years < FEWEST_YEARS:
        return 1.0
    observed, predicted = composition.observed(fit), composition.predicted(fit)
    size, is_common = composition.effective_sample_size(fit), predicted >= _LEAST_PROPORTION
    squares = (size[:, None] * (observed - predicted) ** 2)[is_common] / predicted[is_common]
    by_bin = squares.sum() / max((1 - predicted[is_common]).sum(), 1.0)
    of_mean = np.nan_to_num(composition.yearly(fit).residuals ** 2).mean()
    of_fish = np.mean(size / composition.of.data.fish[composition.of.is_fitted])
    return float(max(max(by_bin, of_mean) * years / (years - _YEARS_SPENT), of_fish))


class CompositionNoise:
    """That of one composition. Arrays are its fitted years by its bins."""

    def __init__(self, composition: CompositionSet, fit: Solution, dispersion: float) -> None:
        self._noise = composition.of.noise[composition.of.is_fitted]
        self._is_normal = composition.of.likelihood in NORMAL_LIKELIHOODS
        # A weight multiplies the likelihood, and with it the information.
        variance = dispersion / fit[f"{composition.of.path}.weight"]
        self._sd = np.sqrt(variance)
        slope, self._information = _slope_and_information(composition, fit)
        self._inverse_slope = np.divide(1, slope, out=np.zeros_like(slope), where=slope > 0)
        self._total = self._information.sum(axis=1, keepdims=True)
        concentration = np.maximum(self._total / variance - 1, _LEAST_CONCENTRATION)
        self._shapes = self._information / self._total * concentration

    def draw(self, solution: Solution, random: np.random.Generator) -> None:
        """Each year's information is shared out again among its bins, by a Dirichlet draw."""
        if self._is_normal:
            solution[self._noise] = random.normal(0.0, self._sd, self._noise.shape)
            return
        shares = random.gamma(self._shapes)
        shares *= self._total / shares.sum(axis=1, keepdims=True)
        solution[self._noise] = 1 + (shares - self._information) * self._inverse_slope


def _slope_and_information(composition: CompositionSet, fit: Solution) -> tuple[Floats, Floats]:
    """Of each bin's log-likelihood, by the log of its predicted proportion, before any weight.

    The information is -p² ∂²/∂p². For the multinomial, both are the bin's count.
    """
    path, rows = composition.of.path, composition.of.is_fitted
    size = composition.of.data.sample_size[rows, None] * fit[f"{path}.sample_size_multiplier"]
    counts = size * composition.observed(fit)
    if composition.of.likelihood != "dirichlet_multinomial":
        return counts, counts
    alpha = np.maximum(size * np.exp(fit[f"{path}.log_theta"]) * composition.predicted(fit), 1e-100)
    slope = alpha * (psi(alpha + counts) - psi(alpha))
    information = alpha**2 * (polygamma(1, alpha) - polygamma(1, alpha + counts))
    # Never above the slope, so that no multiplier is negative.
    return slope, information.clip(0, slope)
