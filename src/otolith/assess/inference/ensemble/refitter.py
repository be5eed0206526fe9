"""One model, set to a replicate's data and settings and moved to its optimum."""

from collections.abc import Mapping

import numpy as np

from otolith.assess.compiled import Floats
from otolith.assess.inference.cold_start import search_in_phases
from otolith.assess.inference.ensemble.drawing import Drawn
from otolith.assess.inference.ensemble.multipliers import multiplied_cells
from otolith.assess.inference.ensemble.resampling import Resampler
from otolith.assess.inference.ensemble.rivals import Sighting, try_jumps
from otolith.assess.inference.ensemble.warm_start import WarmStart
from otolith.assess.inference.fit import State
from otolith.assess.inference.search import GRADIENT_TOLERANCE, Outcome, Search


class Refitter:
    """`base` has the base fit's estimates. `drawn_paths` are drawn settings among its cells."""

    def __init__(self, base: State, drawn_paths: list[str], scatter: Mapping[str, float]) -> None:
        self.base, self.model, self._paths = base, base.model, drawn_paths
        parameters = self.model.parameters
        self.drawn_cells = np.array([self.model.settings[path] for path in drawn_paths], np.int64)
        self.is_free = parameters.matters & ~np.isin(parameters.cells, self.drawn_cells)
        self._resampler, self._multiplied = Resampler(base, scatter), multiplied_cells(self.model)
        # Without one, each refit measures its own curvature.
        self.warm_start: WarmStart | None = None

    def new_search(self) -> Search:
        """At the base fit, in cells of its own."""
        return Search(self.model, self.base.cells.copy(), self.is_free)

    def searches_like(self, other: "Refitter") -> bool:
        """Whether a position on one's search scale means the same on the other's."""
        ours, theirs = self.model.parameters, other.model.parameters
        return (
            ours.labels() == theirs.labels()
            and np.array_equal(self.is_free, other.is_free)
            and np.array_equal((ours.lower, ours.upper), (theirs.lower, theirs.upper))
        )

    def perturb(self, cells: Floats, drawn: Drawn, random: np.random.Generator) -> Floats:
        """Set a replicate's data and settings, and return those of `drawn_cells`."""
        for places in (self.model.parameters.cells, *self._multiplied.values()):
            cells[places] = self.base.cells[places]
        self._resampler.resample(cells, random)
        for path, places in self._multiplied.items():
            cells[places] *= drawn[path]
        cells[self.drawn_cells] = [drawn[path] for path in self._paths]
        self.model.program.run(cells)
        return cells[self.drawn_cells]

    def refit(self, search: Search) -> Outcome:
        cells = search.objective.cells
        if start := self.warm_start:
            position = search.matched_to_catches(start.position_for(cells[self.drawn_cells]))
            outcome = search.converge_from_nearby(position, start.whitener)
            if outcome.converged:
                outcome = try_jumps(search, outcome, start.jumps, start.whitener)
        else:
            outcome = search.converge_from_nearby(search.clear_of_bounds(search.position()), None)
        if not outcome.converged:
            outcome = outcome.then(self.fit_from_cold(cells))
        self.model.program.run(cells)
        return outcome

    def scout(self, search: Search) -> Sighting | None:
        """Fit the replicate in the cells both ways. None if either way fails."""
        warm, warm_optimum = self.refit(search), search.position()
        cold = self.fit_from_cold(search.objective.cells)
        if not (warm.converged and cold.converged):
            return None
        return Sighting(warm.objective - cold.objective, search.position() - warm_optimum)

    def fit_from_cold(self, cells: Floats) -> Outcome:
        free_cells = self.model.parameters.cells[self.is_free]
        cells[free_cells] = self.model.start[free_cells]
        return search_in_phases(self.model, cells, self.is_free, GRADIENT_TOLERANCE)
