"""The search for a model's best parameters, around the compiled minimiser."""

from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from scipy.linalg import lapack

from otolith.assess.autodiff.engine.minimiser import NO_BASIN, Basin, Whitener, minimise
from otolith.assess.autodiff.engine.objective import Objective, evaluate
from otolith.assess.compiled import Floats, Integers
from otolith.assess.model.layout import Model

# A fit has converged when no element of the gradient, on the search's scale, exceeds this.
GRADIENT_TOLERANCE = 1e-3

_DIFFERENCE_STEP = 1e-5
# The transform is flat on a bound, so a search starts this far inside it, in radians.
_CLEAR_OF_BOUND = np.pi / 2 - 0.1
# On a bound, a pull inwards this many times the tolerance means that it is no optimum.
_INWARD_PULL = 10
# Curvature below this is raised to it, so that no step in a flat direction is absurdly long.
_LEAST_CURVATURE = 1e-2
_MOST_ROUNDS = 40
# From near an optimum: evaluations with a known curvature, then rounds with a fresh one.
_NEARBY_EVALUATIONS, _NEARBY_ROUNDS = 400, 6


class Outcome(NamedTuple):
    objective: float
    max_gradient: float
    evaluations: int

    @property
    def converged(self) -> bool:
        return self.max_gradient <= GRADIENT_TOLERANCE

    def then(self, later: "Outcome") -> "Outcome":
        """A later outcome, counting this one's evaluations too."""
        return later._replace(evaluations=self.evaluations + later.evaluations)


class Search:
    """Moves the free parameters within `cells`, which it changes in place."""

    def __init__(self, model: Model, cells: Floats, is_free: Any) -> None:
        parameters, program = model.parameters, model.program
        self._model = model
        lower, upper = parameters.lower[is_free], parameters.upper[is_free]
        self.is_bounded = np.isfinite(lower)
        lower, upper = (np.where(self.is_bounded, bound, 0.0) for bound in (lower, upper))
        self.objective = Objective(
            steps=program.search_steps,
            tables=program.tables,
            cells=cells,
            adjoints=np.zeros_like(cells),
            value_cell=program.value_cell,
            parameter_cells=parameters.cells[is_free].astype(np.uint32),
            centre=(lower + upper) / 2,
            half_range=(upper - lower) / 2,
        )

    def position(self) -> Floats:
        """The parameters as they stand, on the search's scale."""
        objective, bounded = self.objective, self.is_bounded
        position = objective.cells[objective.parameter_cells]
        sine = (position - objective.centre)[bounded] / objective.half_range[bounded]
        position[bounded] = np.arcsin(sine.clip(-1, 1))
        return position

    def clear_of_bounds(self, position: Floats) -> Floats:
        return np.where(self.is_bounded, position.clip(-_CLEAR_OF_BOUND, _CLEAR_OF_BOUND), position)

    def matched_to_catches(self, position: Floats) -> Floats:
        """The position with each F scaled by its catch's shortfall.

        Catches are fitted far more closely than anything else, so this brings a start most of
        the way down the objective's steepest walls for the price of one evaluation.
        """
        cells, (log_f, observed, predicted) = self.objective.cells, self._free_catches
        self.evaluate(position[None])
        cells[log_f] += np.nan_to_num(np.log(cells[observed] / cells[predicted])).clip(-1, 1)
        return self.clear_of_bounds(self.position())

    @cached_property
    def _free_catches(self) -> Integers:
        """Rows of cells: each free log F, and the observed and predicted catch of its year."""
        log_f = {entry.path: entry.cells for entry in self._model.parameters.entries}
        blocks = [
            np.array([log_f[path], series.observed, series.predicted])
            for series in self._model.series
            if series.is_fitted and (path := f"{series.path}.log_f") in log_f
        ]
        cells = np.hstack([np.empty((3, 0), np.int64), *blocks])
        return cells[:, np.isin(cells[0], self.objective.parameter_cells)]

    def slopes(self, position: Floats) -> Floats:
        """How fast each parameter changes with its position."""
        return np.where(self.is_bounded, self.objective.half_range * np.cos(position), 1.0)

    def evaluate(self, positions: Floats) -> tuple[Floats, Floats]:
        """The value and the gradient at each row. The cells are left at the last."""
        values, gradients = np.empty(len(positions)), np.empty_like(positions)
        evaluate(self.objective, positions, values, gradients)
        return values, gradients

    def hessian(self, position: Floats, central: bool = False) -> Floats:
        """By differences of the exact gradient."""
        size, step = position.size, _DIFFERENCE_STEP
        steps = np.eye(size) * step
        rows = (steps, -steps, np.zeros(size)) if central else (steps, np.zeros(size))
        gradients = self.evaluate(position + np.vstack(rows))[1]
        behind = gradients[size:-1] if central else gradients[-1]
        slopes = (gradients[:size] - behind) / (2 * step if central else step)
        return np.asarray(slopes + slopes.T) / 2

    def minimise(
        self,
        position: Floats,
        whitener: Whitener,
        tolerance: float,
        most_evaluations: int,
        known: Basin = NO_BASIN,
    ) -> Outcome:
        """Move `position` towards an optimum, and leave the cells there."""
        evaluations = 0
        while True:
            allowed = most_evaluations - evaluations
            value, gradient, used = minimise(
                self.objective, position, whitener, tolerance, allowed, known
            )
            evaluations += used
            if gradient > tolerance:
                self.evaluate(position[None])
                return Outcome(value, gradient, evaluations + 1)
            pull = self._inward_pull(position)
            is_stuck = pull > _INWARD_PULL * tolerance
            if not is_stuck.any():
                return Outcome(value, gradient, evaluations)
            if evaluations >= most_evaluations:
                return Outcome(value, float(pull.max()), evaluations)
            position[is_stuck] = self.clear_of_bounds(self.position())[is_stuck]

    def descend(self, position: Floats, tolerance: float, rounds: int = _MOST_ROUNDS) -> Outcome:
        """Minimise from anywhere, measuring the curvature afresh whenever progress is slow."""
        outcome = Outcome(np.inf, np.inf, 0)
        for _ in range(rounds):
            curvature = whitener_of(self.hessian(position))
            last, patience = outcome, max(position.size, 100)
            outcome = last.then(self.minimise(position, curvature, tolerance, patience))
            outcome = outcome._replace(evaluations=outcome.evaluations + position.size + 1)
            is_stalled = outcome[:2] == last[:2]
            if outcome.max_gradient <= tolerance or is_stalled:
                break
        return outcome

    def converge_from_nearby(self, position: Floats, whitener: Whitener | None) -> Outcome:
        """Minimise with a similar fit's curvature, if there is one, and failing that afresh."""
        outcome = Outcome(np.inf, np.inf, 0)
        if whitener is not None:
            outcome = self.minimise(position, whitener, GRADIENT_TOLERANCE, _NEARBY_EVALUATIONS)
        if not outcome.converged:
            outcome = outcome.then(self.descend(position, GRADIENT_TOLERANCE, _NEARBY_ROUNDS))
        return outcome

    def _inward_pull(self, position: Floats) -> Floats:
        """The slope away from the nearer bound, without the transform's flattening."""
        objective = self.objective
        return (
            objective.adjoints[objective.parameter_cells] * objective.half_range * np.sin(position)
        )


def whitener_of(hessian: Floats) -> Whitener:
    """The inverse Cholesky factor of the Hessian, made positive definite if it is not."""
    hessian = np.nan_to_num(hessian, posinf=0.0, neginf=0.0)
    diagonal = np.maximum(abs(hessian.diagonal()), _LEAST_CURVATURE)
    damping = 0.0
    while True:
        np.fill_diagonal(hessian, diagonal * (1 + damping) + _LEAST_CURVATURE)
        factor, failed = lapack.dpotrf(hessian, lower=True)
        if not failed:
            return np.ascontiguousarray(lapack.dtrtri(factor, lower=True)[0], dtype=np.float32)
        damping = max(10 * damping, 1e-4)
