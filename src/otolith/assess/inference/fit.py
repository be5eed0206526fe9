"""Fitting a model, and what a fit says."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.linalg import lapack

from otolith.assess.compiled import Floats, one_blas_thread
from otolith.assess.inference.cold_start import search_in_phases
from otolith.assess.inference.failure import cause_of_failure
from otolith.assess.inference.search import GRADIENT_TOLERANCE, Outcome, Search
from otolith.assess.model.model import Model
from otolith.assess.model.solution import Solution, evaluate_model, shared_estimates
from otolith.assess.model.status import Status

# A single fit is cheap, so it goes well past what convergence asks for.
_POLISHED_GRADIENT = 1e-5
_REAL_GAIN = 1e-6
# Curvature below this share of the diagonal is the error of differencing, not information.
_HESSIAN_NOISE = 1e-6


class Optimum(NamedTuple):
    """Where a search ended, without its other results."""

    objective: float
    # Of `model.parameters.values`.
    estimates: Floats
    status: Status

    @classmethod
    def at(cls, solution: Solution) -> "Optimum":
        """That at which a solution stands."""
        return cls(solution.objective, solution.estimates, solution.status)


@dataclass(frozen=True)
class Fit(Solution):
    """A model at its best parameters."""

    max_gradient: float
    evaluations: int
    # Over the parameters that matter, on the search's scale.
    hessian: Floats
    # Those of the same data that are known to be about as good or better, from the lowest.
    other_optima: tuple[Optimum, ...] = ()
    # Where the search from the start values ended, if the fit has since left that optimum.
    first_optimum: Optimum | None = None

    @cached_property
    def is_positive_definite(self) -> bool:
        margin = np.diag(abs(self.hessian.diagonal())) * _HESSIAN_NOISE
        return bool(np.isfinite(margin).all()) and lapack.dpotrf(self.hessian - margin)[1] == 0

    @property
    def converged(self) -> bool:
        return self.max_gradient <= GRADIENT_TOLERANCE and self.is_positive_definite

    @property
    def failure(self) -> str | None:
        """Why the fit has not converged, and what to try."""
        if self.converged:
            return None
        return cause_of_failure(self, self.hessian, self.max_gradient)


def fit_from_start(model: Model, start: Mapping[str, ArrayLike] | None = None) -> Fit:
    """One search from the start values, phase by phase. `start` replaces some of them, by path."""
    solution = evaluate_model(model, start)
    with one_blas_thread():
        outcome = search_in_phases(solution, model.parameters.matters, _POLISHED_GRADIENT)
        return _with_hessian(solution, outcome)


def best_fit(base: Solution, model: Model) -> Fit:
    """The better of two fits of `model`: from its start values, and from those of `base`."""
    own, shared = fit_from_start(model), fit_from_start(model, shared_estimates(base, model))
    if own.converged != shared.converged:
        return own if own.converged else shared
    return shared if shared.objective < own.objective - _REAL_GAIN else own


def polished(solution: Solution, evaluations: int) -> Fit:
    """The fit at the optimum that a solution is near, after this many earlier evaluations."""
    solution.recompute()
    search = Search(solution, solution.model.parameters.matters)
    with one_blas_thread(), np.errstate(all="ignore"):
        outcome = search.descend(search.position(), _POLISHED_GRADIENT)
        solution.recompute()
        return _with_hessian(solution, Outcome(np.inf, np.inf, evaluations).then(outcome))


def _with_hessian(solution: Solution, outcome: Outcome) -> Fit:
    search = Search(solution.copy(), solution.model.parameters.matters)
    return Fit(
        **vars(solution),
        max_gradient=outcome.max_gradient,
        evaluations=outcome.evaluations,
        hessian=search.hessian(search.position(), central=True),
    )
