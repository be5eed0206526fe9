"""The stock-recruit curve, and recruits about it.

The curve gives median recruits, and the bias factor is their mean over their median. Where there
are no deviations the factor multiplies the curve. Where deviations are drawn they are scaled to
have that factor as their mean, unless the correction is off: then they centre on the curve.

Below, `curve` is a `StockRecruit`, S is spawning output, h steepness, R0 the median recruits of the
unfished stock, and φ0 its spawning output per recruit.
"""

from typing import Any

import numpy as np
from scipy.special import ndtr, ndtri

from otolith.assess.autodiff.engine.fused_years import StockRecruit
from otolith.assess.compiled import Floats, allocating_kernel
from otolith.assess.dynamics.groups import Values

BEVERTON_HOLT, RICKER, MEAN = (int(one) for one in StockRecruit)


def coefficients(
    curve: int, r0: Values, steepness: Values, unfished_per_recruit: Values
) -> tuple[Values, Values]:
    """The curve's alpha and beta.

    Beverton-Holt: alpha = 4h / (φ0 (1 - h)), beta = (5h - 1) / (R0 φ0 (1 - h)), for h below 1.
    Ricker: alpha = exp(h) / φ0, beta = h / (R0 φ0). The mean: alpha = R0, and beta is not used.
    """
    h, unfished = steepness, unfished_per_recruit
    if curve == BEVERTON_HOLT:
        scale = 1 / (unfished * (1 - h))
        return scale * (4 * h), scale * ((5 * h - 1) / r0)
    if curve == RICKER:
        return np.exp(h) / unfished, (h / r0) / unfished
    return r0, 0.0


@allocating_kernel
def crowding(curve: int, beta: Values, ssb: Values) -> Values:
    """The mortality that density adds to young fish: ln(1 + beta S), or beta S for Ricker."""
    return beta * ssb if curve == RICKER else np.log1p(beta * ssb)


def recruits_on_curve(curve: int, alpha: Values, beta: Values, ssb: Values) -> Values:
    """R = alpha S exp(-crowding), which is alpha S / (1 + beta S) or alpha S exp(-beta S).

    For the mean, R = alpha. The result has the shape that alpha and `ssb` broadcast to.
    """
    if curve == MEAN:
        return alpha * np.ones(ssb.shape)
    return alpha * ssb * np.exp(-crowding(curve, beta, ssb))


@allocating_kernel
def equilibrium_recruits(
    curve: int, r0: Values, steepness: Values, bias: Values, spr: Values
) -> Values:
    """Recruits that just replace themselves at the spawning potential ratio `spr`.

    With b the `bias` factor: R0 (4hb - (1 - h) / SPR) / (5h - 1) for Beverton-Holt,
    R0 (1 + ln(b SPR) / h) / SPR for Ricker, and R0 b for the mean. It is negative if the stock
    cannot replace itself.
    """
    h = steepness
    if curve == BEVERTON_HOLT:
        return r0 * (4 * h * bias - (1 - h) / spr) / (5 * h - 1)
    if curve == RICKER:
        return r0 * (1 + np.log(spr * bias) / h) / spr
    return r0 * bias


def standard_deviates(
    random: np.random.Generator, shape: tuple[int, ...], truncate_sd: float | None
) -> Floats:
    """Standard normal numbers of this shape, within `truncate_sd` of zero if that is given.

    They are squeezed and not drawn again, which keeps their order, and so common random numbers.
    """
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
