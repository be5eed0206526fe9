"""Standard errors from the Hessian, by the delta method."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike
from scipy.linalg import lapack

from otolith.assess.compiled import Floats, one_blas_thread
from otolith.assess.inference.fit import Fit
from otolith.assess.inference.search import Search
from otolith.assess.model.solution import Solution

# Wide enough that the tolerance of the search for Fmsy does not show in the differences.
_DIFFERENCE_STEP = 1e-3


def _inverse_hessian(fit: Fit) -> Floats:
    if not fit.is_positive_definite or not fit.hessian.size:
        return np.full_like(fit.hessian, np.nan)
    upper = np.triu(lapack.dpotri(lapack.dpotrf(fit.hessian)[0])[0])
    return np.asarray(upper + np.triu(upper, 1).T)


def covariance(fit: Fit) -> Floats:
    """Of `model.parameters.values`. NaN for those that do not matter, or if the fit is singular."""
    matters = fit.model.parameters.matters
    search = Search(fit, matters)
    slopes = search.slopes(search.position())
    result = np.full((matters.size, matters.size), np.nan)
    with one_blas_thread():
        result[np.ix_(matters, matters)] = _inverse_hessian(fit) * np.outer(slopes, slopes)
    return result


def standard_errors(fit: Fit, quantities: Callable[[Solution], ArrayLike]) -> Floats:
    """Of any numbers that follow from the parameters, such as `lambda solution: solution.ssb`.

    Each is the root of g' H⁻¹ g, with H the Hessian and g its slopes by central differences.
    """
    return errors_and_correlations(fit, quantities)[0]


def errors_and_correlations(
    fit: Fit, quantities: Callable[[Solution], ArrayLike]
) -> tuple[Floats, Floats]:
    """Their standard errors, and a row of their correlations with each of the parameters."""
    model, solution = fit.model, fit.copy()
    search = Search(solution, model.parameters.matters)
    optimum, free = search.position(), model.parameters.values[model.parameters.matters]

    def moved(parameter: int, step: float) -> Floats:
        solution[free] = fit[free]
        solution[free[parameter]] += step
        solution.recompute()
        return np.ravel(quantities(solution))

    with one_blas_thread():
        at_optimum = np.ravel(quantities(fit))
        slopes = np.zeros((optimum.size, at_optimum.size))
        for parameter, step in enumerate(search.slopes(optimum) * _DIFFERENCE_STEP):
            difference = moved(parameter, step) - moved(parameter, -step)
            slopes[parameter] = difference / (2 * _DIFFERENCE_STEP)
        inverse = _inverse_hessian(fit)
        covariances = inverse @ slopes
    errors = np.sqrt((slopes * covariances).sum(axis=0).clip(0))
    correlations = np.zeros((model.parameters.values.size, errors.size))
    with np.errstate(all="ignore"):
        scales = np.outer(np.sqrt(inverse.diagonal()), errors)
        correlations[model.parameters.matters] = covariances / scales
    return errors, correlations
