"""The least-squares problem, in coordinates that make it easy.

In MSY and K, the fit of a depleted stock lies in a very narrow, curved valley with collapse on
one side. So the search moves in the logarithms of r, the mean F and B1/K, and K is solved for
at each point. Each catchability has a closed form, and bounds are steep penalties.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy.optimize import leastsq

from otolith.assess.production import dynamics
from otolith.assess.production.data import ProductionData
from otolith.assess.statistics.columns import Floats

BOUNDED = ("msy", "k", "b1_over_k", "f")

_BOUND_STEEPNESS = 100.0
# Penalties start this far inside a bound, on the log scale, so that estimates stay within it.
_BOUND_MARGIN = 1e-3
_INFEASIBLE = 1e6
_LARGEST_LOG = 12.0
_FLAT_GRADIENT = 1e-3


@dataclass(frozen=True, eq=False)
class Problem:
    """All that defines a fit."""

    data: ProductionData
    weights: Floats
    """Of each index, with a mean of 1 over the observations."""
    b1_over_k: float | None
    """None if it is estimated."""
    b1_penalty: float
    bounds: Floats
    """A row of lowest and highest for each of `BOUNDED`."""

    @property
    def max_f(self) -> float:
        return float(self.bounds[-1, 1])

    @property
    def searched(self) -> int:
        return 3 if self.b1_over_k is None else 2

    @property
    def observations(self) -> int:
        return int(np.isfinite(self.data.indices).sum())

    @property
    def degrees_of_freedom(self) -> int:
        return self.observations - self.searched - len(self.weights)


@dataclass(frozen=True, eq=False)
class SearchEnd:
    """Where one search ended."""

    point: Floats
    converged: bool
    objective: float
    """With the penalties of any bounds."""
    gradient: float
    """The largest slope of half the objective, in the coordinates of the search."""
    on_bounds: tuple[str, ...]
    msy: float
    k: float
    q: Floats
    f: Floats
    biomass: Floats
    """At the start of each year, and of the year after the last."""
    mean_biomass: Floats
    log_k_slopes: Floats
    """Derivatives of ln K by the coordinates of the search."""
    log_mean_slopes: Floats
    """Those of ln (mean biomass / K), with a row for each year."""


class Objective:
    """Weighted residuals and their Jacobian, for searches on one problem."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.series, self.year = np.nonzero(np.isfinite(problem.data.indices))
        self.root_weights = np.sqrt(problem.weights)[self.series]
        membership = self.series == np.arange(len(problem.weights))[:, None]
        self._series_mean = membership / membership.sum(axis=1, keepdims=True)
        # Taking out each index's mean residual is what estimating its catchability does.
        centring = np.eye(len(self.series)) - self._series_mean[self.series]
        self._centring = self.root_weights[:, None] * centring
        with np.errstate(divide="ignore"):
            self._limits = np.log(problem.bounds) + np.array([_BOUND_MARGIN, -_BOUND_MARGIN])
        self.log_indices = np.log(problem.data.indices[self.series, self.year])
        self._path = np.empty((len(problem.data.years), dynamics.PATH_COLUMNS))
        self._slopes, self._log_k_slopes = np.empty((3, len(self._path), 2)), np.empty(3)
        self._is_feasible = False

    def minimise(self, start: Floats, f_guess: Floats) -> SearchEnd | None:
        """Levenberg-Marquardt from one start. None if no path was found there."""
        self._point, self._f_guess = np.full(len(start), np.nan), f_guess
        if not self._move_to(start):
            return None
        point, *_ = leastsq(
            self._residuals,
            start,
            Dfun=self._jacobian,
            full_output=True,
            ftol=1e-12,
            xtol=1e-10,
            maxfev=1000,
            factor=0.1,
            diag=np.ones(len(start)),
        )
        return self._solution(point) if self._move_to(point) else None

    def _move_to(self, point: Floats) -> bool:
        """Solves for the path at a point, and says whether there is one."""
        if (point == self._point).all():
            return self._is_feasible
        self._point, self._is_feasible = point.copy(), False
        if not np.abs(point).max() < _LARGEST_LOG:
            return False
        problem, path = self.problem, self._path
        self._log_b1 = point[2] if problem.b1_over_k is None else math.log(problem.b1_over_k)
        path[:, dynamics.F] = self._f_guess
        self._log_k = dynamics.solve_path(
            math.exp(point[0]),
            math.exp(point[1]) * len(path),
            math.exp(self._log_b1),
            problem.data.yields,
            path,
            self._slopes,
            self._log_k_slopes,
        )
        if math.isnan(self._log_k):
            return False
        self._f_guess, self._is_feasible = path[:, dynamics.F].copy(), True
        log_msy, log_f = point[0] + self._log_k - math.log(4), math.log(self._f_guess.max())
        logs = np.array([log_msy, self._log_k, self._log_b1, log_f])
        self._logs = logs
        self._excess = logs - np.minimum(np.maximum(logs, self._limits[:, 0]), self._limits[:, 1])
        return True

    def _residuals(self, point: Floats) -> Floats:
        if not self._move_to(point):
            return np.full(len(self.series) + len(BOUNDED) + 1, _INFEASIBLE)
        misfit = self._centring @ (self.log_indices - np.log(self._path[self.year, dynamics.MEAN]))
        above_k = math.sqrt(self.problem.b1_penalty) * max(self._log_b1, 0.0)
        return np.concatenate([misfit, _BOUND_STEEPNESS * self._excess, [above_k]])

    def _jacobian(self, point: Floats) -> Floats:
        self._move_to(point)
        misfit = -(self._centring @ self._slopes[:, self.year, 1].T)
        highest_f = self._slopes[:, self._f_guess.argmax(), 0]
        bounded = np.array([self._log_k_slopes, self._log_k_slopes, [0.0, 0.0, 1.0], highest_f])
        bounded[0, 0] += 1
        bounded *= _BOUND_STEEPNESS * (self._excess != 0)[:, None]
        above_k = [[0.0, 0.0, math.sqrt(self.problem.b1_penalty) * (self._log_b1 > 0)]]
        return np.concatenate([misfit, bounded, above_k])[:, : len(point)]

    def _solution(self, point: Floats) -> SearchEnd:
        r, k = math.exp(point[0]), math.exp(self._log_k)
        f, start, mean = self._path[:, [dynamics.F, dynamics.START, dynamics.MEAN]].T
        final = start[-1] * math.exp(r - f[-1] - r * mean[-1])
        residuals = self._residuals(point)
        objective = float(residuals @ residuals)
        gradient = np.abs(residuals @ self._jacobian(point)).max()
        # Where the objective is nearly level, a search stops at the penalty's very edge.
        inside = np.minimum(self._logs - self._limits[:, 0], self._limits[:, 1] - self._logs)
        is_held = inside < _BOUND_MARGIN
        return SearchEnd(
            point=point,
            converged=bool(gradient < _FLAT_GRADIENT * (1 + objective)),
            objective=objective,
            gradient=float(gradient),
            on_bounds=tuple(name for name, held in zip(BOUNDED, is_held, strict=True) if held),
            msy=r * k / 4,
            k=k,
            q=np.exp(self._series_mean @ (self.log_indices - np.log(k * mean[self.year]))),
            f=f,
            biomass=k * np.append(start, final),
            mean_biomass=k * mean,
            log_k_slopes=self._log_k_slopes[: len(point)].copy(),
            log_mean_slopes=self._slopes[: len(point), :, 1].T.copy(),
        )
