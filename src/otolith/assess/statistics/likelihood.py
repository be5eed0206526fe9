"""Maximum likelihood within bounds."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.optimize import approx_fprime, minimize

from otolith.assess.statistics.columns import Flags, Floats
from otolith.assess.statistics.estimates import invert_information

# A search has converged when a Newton step would gain less log-likelihood than this.
_LEFT_TO_GAIN = 1e-3


@dataclass(frozen=True, eq=False)
class Optimum:
    point: Floats
    negative_log_likelihood: float
    covariance: Floats
    """NaN if the data do not determine the parameters."""
    on_bound: Flags
    converged: bool


def maximise_likelihood(
    cost: Callable[[Floats], tuple[float, Floats]], start: Floats, bounds: Floats
) -> Optimum:
    """`cost` gives the negative log-likelihood and its gradient, for parameters of order 1.

    `bounds` has a row of lowest and highest for each parameter.
    """
    options = {"ftol": 1e-14, "gtol": 1e-9, "maxiter": 2000, "maxcor": 20}
    start = np.clip(start, bounds[:, 0], bounds[:, 1])
    # The first step is as long as the gradient, and could leap to a far corner of the bounds.
    scale = max(1.0, 5 * float(np.abs(cost(start)[1]).max()))

    def scaled(point: Floats) -> tuple[float, Floats]:
        value, gradient = cost(point)
        return value / scale, gradient / scale

    found = minimize(scaled, start, jac=True, method="L-BFGS-B", bounds=bounds, options=options)
    hessian = approx_fprime(found.x, lambda point: cost(point)[1], 1e-6)
    covariance = invert_information(np.atleast_2d(hessian))
    on_bound = np.abs(found.x[:, None] - bounds).min(axis=1) < 1e-6
    value, gradient = cost(found.x)
    converged = bool(gradient @ covariance @ gradient / 2 < _LEFT_TO_GAIN)
    return Optimum(found.x, float(value), covariance, on_bound, converged)
