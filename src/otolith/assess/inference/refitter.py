"""Refits from near a known optimum, which all climb this one ladder.

1. **Warm**: search with the curvature of a similar fit. It costs a few dozen evaluations.
2. **Fresh**: measure the curvature here, and go on.
3. **Cold**: start again from the start values, phase by phase. It costs thousands.

Each rung is tried only if those before it have not converged.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from otolith.assess.autodiff.engine.minimiser import Basin, Preconditioner
from otolith.assess.compiled import Floats
from otolith.assess.inference.cold_start import search_in_phases
from otolith.assess.inference.fit import Fit
from otolith.assess.inference.search import GRADIENT_TOLERANCE, Outcome, Search, preconditioner_of
from otolith.assess.model.model import Model
from otolith.assess.model.parameters import Flags
from otolith.assess.model.solution import Solution, at_start

_FRESH_ROUNDS = 6
# A jump is given up unless it has gained within this search.
_TRIAL_GRADIENT, _TRIAL_EVALUATIONS, _TRIAL_GAIN = 0.3, 40, 1e-3
# It is given up at once if it slides back to within this share of its length.
_SLID_BACK = 1 / 3


@dataclass(frozen=True)
class Refitter:
    """Moves solutions of one model to their optimum, in place."""

    # For each of the model's parameters. The others are held where the solution has them.
    is_free: Flags
    # Without one there is no warm rung.
    preconditioner: Preconditioner | None = None
    warm_evaluations: int = 400
    # On the search's scale, from the optimum that is found first towards other local ones.
    jumps: Sequence[Floats] = ()

    @classmethod
    def guided_by(cls, base: Fit, model: Model, is_held: Flags | bool = False) -> Self:
        """For the base fit's model or one like it, with the base fit's curvature as its guide.

        That is its Hessian wherever the two models share a parameter, and else the identity.
        """
        is_free, known = model.parameters.matters & ~np.asarray(is_held), base.model.parameters
        in_hessian = (one for one, used in zip(known.labels(), known.matters, strict=True) if used)
        row_of = {label: row for row, label in enumerate(in_hessian)}
        rows = np.array([row_of.get(one, -1) for one in model.parameters.labels()], int)[is_free]
        shared, curvature = np.flatnonzero(rows >= 0), np.eye(rows.size)
        curvature[np.ix_(shared, shared)] = base.hessian[np.ix_(rows[shared], rows[shared])]
        return cls(is_free, preconditioner_of(curvature))

    def search(self, solution: Solution) -> Search:
        """A search of this solution, which serves for any number of refits of it."""
        return Search(solution, self.is_free)

    def refit(self, solution: Solution) -> Outcome:
        """The whole ladder, from where the solution stands, after its data or settings changed."""
        solution.recompute()
        search = self.search(solution)
        return self.refit_from(search, search.start())

    def refit_from(self, search: Search, position: Floats) -> Outcome:
        """The whole ladder, from this position. The search's solution is left up to date."""
        outcome = self.from_nearby(search, position)
        if outcome.converged:
            outcome = self._try_jumps(search, outcome)
        else:
            outcome = outcome.then(self.from_cold(search.solution))
        search.solution.recompute()
        return outcome

    def from_nearby(self, search: Search, position: Floats) -> Outcome:
        """The warm and the fresh rungs alone, for a search that must stay near this position."""
        outcome = Outcome(np.inf, np.inf, 0)
        if self.preconditioner is not None:
            limits = GRADIENT_TOLERANCE, self.warm_evaluations
            outcome = search.minimise(position, self.preconditioner, *limits)
        if not outcome.converged:
            outcome = outcome.then(search.descend(position, GRADIENT_TOLERANCE, _FRESH_ROUNDS))
        return outcome

    def from_cold(self, solution: Solution) -> Outcome:
        """The cold rung alone."""
        free = solution.model.parameters.values[self.is_free]
        solution[free] = at_start(solution.model)[free]
        return search_in_phases(solution, self.is_free, GRADIENT_TOLERANCE)

    def _try_jumps(self, search: Search, best: Outcome) -> Outcome:
        """From the optimum where `search` stands, move to any other that is lower."""
        for jump in self.jumps:
            assert self.preconditioner is not None
            optimum = search.position()
            position = search.clear_of_bounds(optimum + jump)
            known = Basin(optimum, _SLID_BACK * float(np.linalg.norm(jump)))
            limits = _TRIAL_GRADIENT, _TRIAL_EVALUATIONS
            trial = best.then(search.minimise(position, self.preconditioner, *limits, known))
            if trial.objective < best.objective - _TRIAL_GAIN:
                trial = trial.then(self.from_nearby(search, position))
                if trial.converged:
                    best = trial
                    continue
            best = best._replace(evaluations=trial.evaluations)
            search.evaluate(optimum[None])
        return best
