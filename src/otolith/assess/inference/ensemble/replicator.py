"""One model, set to a replicate's data and settings and moved to its optimum."""

from collections.abc import Mapping

import numpy as np

from otolith.assess.autodiff import functions as fn
from otolith.assess.compiled import Floats
from otolith.assess.inference.ensemble.drawing import Drawn
from otolith.assess.inference.ensemble.jumps import ColdStart
from otolith.assess.inference.ensemble.multipliers import multiplied_catches
from otolith.assess.inference.ensemble.resampling import Resampler
from otolith.assess.inference.ensemble.warm_start import WarmStart
from otolith.assess.inference.refitter import Refitter
from otolith.assess.inference.search import Outcome, Search
from otolith.assess.model.solution import Solution


class Replicator:
    """`base` has the base fit's estimates. `drawn_paths` are drawn numbers of its model."""

    def __init__(
        self, base: Solution, drawn_paths: list[str], scatter: Mapping[str, float]
    ) -> None:
        self.base, self.model, self._paths = base, base.model, drawn_paths
        parameters = self.model.parameters
        self.drawn = fn.concatenate([self.model.setting(path) for path in drawn_paths])
        self._resampler = Resampler(base, scatter)
        self._multiplied = multiplied_catches(self.model)
        # Until these two are replaced, a refit starts at the base fit and measures its curvature.
        self.refitter = Refitter(parameters.matters & ~parameters.among(self.drawn))
        self.warm_start: WarmStart | None = None

    def new_search(self) -> Search:
        """At the base fit, in a solution of its own."""
        return self.refitter.search(self.base.copy())

    def searches_like(self, other: "Replicator") -> bool:
        """Whether a position on one's search scale means the same on the other's."""
        ours, theirs = self.model.parameters, other.model.parameters
        return (
            ours.labels() == theirs.labels()
            and np.array_equal(self.refitter.is_free, other.refitter.is_free)
            and np.array_equal((ours.lower, ours.upper), (theirs.lower, theirs.upper))
        )

    def perturb(self, solution: Solution, drawn: Drawn, random: np.random.Generator) -> Floats:
        """Set a replicate's data and settings, and return the values of `self.drawn`."""
        for reset in (self.model.parameters.values, *self._multiplied.values()):
            solution[reset] = self.base[reset]
        self._resampler.resample(solution, random)
        for path, catches in self._multiplied.items():
            solution[catches] *= drawn[path]
        solution[self.drawn] = [drawn[path] for path in self._paths]
        solution.recompute()
        return solution[self.drawn]

    def refit(self, search: Search) -> Outcome:
        """Move the search's solution, which `perturb` has set, to its optimum."""
        if self.warm_start is None:
            return self.refitter.refit_from(search, search.start())
        expected = self.warm_start.position_for(search.solution[self.drawn])
        return self.refitter.refit_from(search, search.matched_to_catches(expected))

    def compare_starts(self, search: Search) -> ColdStart | None:
        """Fit the search's replicate both warm and from cold. None if either way fails."""
        warm, warm_optimum = self.refit(search), search.position()
        cold = self.refitter.from_cold(search.solution)
        if not (warm.converged and cold.converged):
            return None
        return ColdStart(warm.objective - cold.objective, search.position() - warm_optimum)
