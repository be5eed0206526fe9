"""Recruits about the curve, by the one convention that fit, benchmarks and projections share.

The curve gives median recruits, and the regime's bias factor is their mean over their median.
Where there are no deviations the factor multiplies the curve. Where deviations are drawn they are
scaled to have that factor as their mean, unless the correction is off: then they centre on the
curve.
"""

from typing import Any

import numpy as np
from scipy.special import ndtr, ndtri

from otolith.assess.compiled import Floats
from otolith.assess.dynamics.equilibrium import BEVERTON_HOLT, RICKER, Regime


def median_recruits(regime: Regime, ssb: Floats) -> Floats:
    """The curve. The regime's numbers may be arrays, with a value for each of several fits."""
    h, depletion = regime.steepness, ssb / (regime.r0 * regime.unfished_spawning_per_recruit)
    if regime.curve == BEVERTON_HOLT:
        return regime.r0 * 4 * h * depletion / (1 - h + (5 * h - 1) * depletion)
    if regime.curve == RICKER:
        return regime.r0 * depletion * np.exp(h * (1 - depletion))
    return regime.r0 * np.ones_like(ssb)


def standard_deviates(
    random: np.random.Generator, shape: tuple[int, ...], truncate_sd: float | None
) -> Floats:
    """Standard normal numbers. Truncating them keeps their order, and so common random numbers."""
    deviates = random.standard_normal(shape)
    if truncate_sd is None:
        return deviates
    tail = ndtr(-truncate_sd)
    return np.asarray(ndtri(tail + (1 - 2 * tail) * ndtr(deviates)))


def log_mean_multiplier(sigma: Any, truncate_sd: float | None) -> Any:
    """The log of the mean of exp(sigma * z), for the z of `standard_deviates`."""
    limit = np.inf if truncate_sd is None else truncate_sd
    within = (ndtr(limit - sigma) - ndtr(-limit - sigma)) / (1 - 2 * ndtr(-limit))
    return sigma**2 / 2 + np.log(within)
