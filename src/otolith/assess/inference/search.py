"""The search for a model's best parameters, around the compiled minimiser."""

from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.linalg import lapack

from otolith.assess.autodiff import functions as fn
from otolith.assess.autodiff.engine.minimiser import NO_BASIN, Basin, Preconditioner, minimise
from otolith.assess.autodiff.engine.objective import evaluate, parameter_slopes
from otolith.assess.autodiff.graph import Array
from otolith.assess.compiled import Floats
from otolith.assess.model.parameters import Flags
from otolith.assess.model.solution import Solution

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


class Outcome(NamedTuple):
    """How a search ended, and how many evaluations of the objective it took."""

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
    """Moves the free parameters of a solution, which it changes in place.

    It updates only what the objective needs. `solution.recompute()` brings the rest up to date.
    """

    def __init__(self, solution: Solution, is_free: Flags) -> None:
        self.solution, self.is_free = solution, is_free
        parameters = solution.model.parameters
        self._free, self.is_bounded = (
            parameters.values[is_free],
            np.isfinite(parameters.lower[is_free]),
        )
        self.objective = solution.objective_function(is_free)

    def position(self) -> Floats:
        """The parameters as they stand, on the search's scale."""
        objective, bounded, position = self.objective, self.is_bounded, self.solution[self._free]
        sine = (position - objective.centre)[bounded] / objective.half_range[bounded]
        position[bounded] = np.arcsin(sine.clip(-1, 1))
        return position

    def start(self) -> Floats:
        """The parameters as they stand, as a position that a search can begin from."""
        return self.clear_of_bounds(self.position())

    def clear_of_bounds(self, position: Floats) -> Floats:
        """The position, with any parameter that is on a bound moved a little inside it."""
        return np.where(self.is_bounded, position.clip(-_CLEAR_OF_BOUND, _CLEAR_OF_BOUND), position)

    def matched_to_catches(self, position: Floats) -> Floats:
        """The position with each F scaled by its catch's shortfall.

        Catches are fitted far more closely than anything else, so this brings a start most of
        the way down the objective's steepest walls for the price of one evaluation.
        """
        log_f, observed, predicted = self._free_catches
        self.evaluate(position[None])
        self.solution[log_f] += self.solution.log_shortfall(observed, predicted, most=1.0)
        return self.start()

    @cached_property
    def _free_catches(self) -> list[Array]:
        """Each free log F, and the observed and the predicted catch of its year."""
        model = self.solution.model
        catches = [one for one in model.series if one.is_fitted and one.log_f is not None]
        log_f, observed, predicted = (
            fn.concatenate([getattr(one, name) for one in catches])
            for name in ("log_f", "observed", "predicted")
        )
        is_free = model.parameters.include(log_f, self.is_free)
        return [each[is_free] for each in (log_f, observed, predicted)]

    def slopes(self, position: Floats) -> Floats:
        """How fast each parameter changes with its position."""
        return np.where(self.is_bounded, self.objective.half_range * np.cos(position), 1.0)

    def evaluate(self, positions: Floats) -> tuple[Floats, Floats]:
        """The value and the gradient at each row. The solution is left at the last."""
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
        preconditioner: Preconditioner,
        tolerance: float,
        most_evaluations: int,
        known: Basin = NO_BASIN,
    ) -> Outcome:
        """Move `position` towards an optimum, and leave the solution there."""
        evaluations = 0
        while True:
            allowed = most_evaluations - evaluations
            value, gradient, used = minimise(
                self.objective, position, preconditioner, tolerance, allowed, known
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
            position[is_stuck] = self.start()[is_stuck]

    def descend(self, position: Floats, tolerance: float, rounds: int = _MOST_ROUNDS) -> Outcome:
        """Minimise from anywhere, measuring the curvature afresh whenever progress is slow."""
        outcome = Outcome(np.inf, np.inf, 0)
        for _ in range(rounds):
            curvature = preconditioner_of(self.hessian(position))
            last, patience = outcome, max(position.size, 100)
            outcome = last.then(self.minimise(position, curvature, tolerance, patience))
            outcome = outcome._replace(evaluations=outcome.evaluations + position.size + 1)
            is_stalled = outcome[:2] == last[:2]
            if outcome.max_gradient <= tolerance or is_stalled:
                break
        return outcome

    def _inward_pull(self, position: Floats) -> Floats:
        """The slope away from the nearer bound, without the transform's flattening."""
        return parameter_slopes(self.objective) * self.objective.half_range * np.sin(position)


def preconditioner_of(hessian: Floats) -> Preconditioner:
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
