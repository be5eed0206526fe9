"""Replicates, each refitted from the base fit and its curvature."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from otolith.assess.catch_age.cold_start import search_in_phases
from otolith.assess.catch_age.fit import Fit, State
from otolith.assess.catch_age.searching import (
    GRADIENT_TOLERANCE,
    Outcome,
    Search,
)
from otolith.assess.catch_age.summaries import Summary, summarise, summary_tables
from otolith.assess.compiled import Floats, one_blas_thread
from otolith.assess.ensemble.drawing import Draws
from otolith.assess.ensemble.resampling import Resampler
from otolith.assess.ensemble.warm_start import warm_start
from otolith.assess.reference_points.status import STATUS_NUMBERS
from otolith.assess.results import Results
from otolith.schemas import results

# Evaluations with the base fit's curvature, and rounds with fresh curvature, before giving up.
_WARM_EVALUATIONS = 400
_FRESH_ROUNDS = 6


class Ensemble:
    """A stock's replicates. Each depends only on the seed and its number, which starts at 1."""

    def __init__(self, base: Fit, seed: int) -> None:
        self.base, self.seed = base, seed
        model, parameters = base.model, base.model.parameters
        self._draws, self._resampler = Draws(model), Resampler(model)
        self._is_free = parameters.matters & ~np.isin(parameters.cells, self._draws.cells)
        still_free = self._is_free[parameters.matters]
        cells = base.cells.copy()
        with one_blas_thread(), np.errstate(all="ignore"):
            self._start = warm_start(
                model,
                Search(model, cells, self._is_free),
                base.hessian[np.ix_(still_free, still_free)],
                self._draws.cells,
                self._draws.ranges(),
                lambda pilot: self._perturb(cells, pilot, is_pilot=True),
            )

    def replicate(self, number: int) -> State:
        """The base fit's parameters, with this replicate's data and settings."""
        cells = self.base.cells.copy()
        self._perturb(cells, number)
        return State(self.base.model, cells)

    def draws(self, number: int) -> dict[str, float]:
        """The settings that this replicate draws, by path."""
        state = self.replicate(number)
        return {path: state[path] for path in self._draws.paths}

    def refit(self, number: int) -> State:
        """This replicate at its optimum."""
        state = self.replicate(number)
        with one_blas_thread():
            self._refit(Search(state.model, state.cells, self._is_free))
        return state

    def tables(self, numbers: Iterable[int]) -> Results:
        """The results of a batch of replicates. One that fails is kept, with its reason."""
        model, cells = self.base.model, self.base.cells.copy()
        state, search = State(model, cells), Search(model, cells, self._is_free)
        summaries: list[Summary] = []
        drawn, cold_gains = [], {}
        with one_blas_thread(), np.errstate(all="ignore"):
            for number in numbers:
                drawn.append(self._perturb(cells, number))
                failure = self._draws.impossible(drawn[-1])
                outcome = Outcome(np.nan, np.nan, 0) if failure else self._refit(search)
                failure = failure or _failure(outcome)
                summary = summarise(state, number, *outcome[1:], failure)
                summaries.append(summary if outcome.evaluations else _without_results(summary))
                if number <= model.stock.ensemble.cold_starts and not failure:
                    cold_gains[number] = outcome.objective - self._fit_from_cold(cells).objective

        return summary_tables(model, "ensemble", summaries) | {
            "settings": results.SETTINGS.from_columns(
                analysis="ensemble",
                member=[[one.member] for one in summaries],
                path=np.array(self._draws.paths, str),
                value=drawn,
            ),
            "diagnostics": results.DIAGNOSTICS.from_rows(
                {"test": "cold_start_gain", "subject": f"replicate {number}", "value": gain}
                for number, gain in cold_gains.items()
            ),
        }

    def _perturb(self, cells: Floats, number: int, is_pilot: bool = False) -> Floats:
        """Set a replicate's data and settings. Each has a random stream of its own."""
        data_seed, settings_seed = ([number, is_pilot, stream, self.seed] for stream in (0, 1))
        self._resampler.resample(cells, np.random.default_rng(data_seed))
        drawn = self._draws.draw(np.random.default_rng(settings_seed))
        parameter_cells = self.base.model.parameters.cells
        cells[parameter_cells] = self.base.cells[parameter_cells]
        cells[self._draws.cells] = drawn
        self.base.model.program.run(cells)
        return drawn

    def _refit(self, search: Search) -> Outcome:
        cells, whitener = search.objective.cells, self._start.whitener
        position = search.clear_of_bounds(self._start.position_for(cells[self._draws.cells]))
        outcome = search.minimise(position, whitener, GRADIENT_TOLERANCE, _WARM_EVALUATIONS)
        if not outcome.converged:
            outcome = outcome.then(search.descend(position, GRADIENT_TOLERANCE, _FRESH_ROUNDS))
        if not outcome.converged:
            outcome = outcome.then(self._fit_from_cold(cells))
        self.base.model.program.run(cells)
        return outcome

    def _fit_from_cold(self, cells: Floats) -> Outcome:
        model = self.base.model
        free_cells = model.parameters.cells[self._is_free]
        cells[free_cells] = model.start[free_cells]
        return search_in_phases(model, cells, self._is_free, GRADIENT_TOLERANCE)


def _failure(outcome: Outcome) -> str | None:
    if outcome.converged:
        return None
    return (
        f"The gradient stayed at {outcome.max_gradient:.2g}, after a fresh Hessian and a search "
        "from the start values."
    )


def _without_results(summary: Summary) -> Summary:
    """For a replicate that could not be fitted at all."""
    unknown: Any = np.nan
    return summary._replace(
        objective=np.nan,
        series=summary.series * np.nan,
        status=summary.status._replace(**dict.fromkeys(STATUS_NUMBERS, unknown)),
        estimates=summary.estimates * np.nan,
    )
