"""Refits that begin at the base fit, and how they are stored."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from otolith.assess.compiled import Floats
from otolith.assess.diagnostics.figures import subject_tables
from otolith.assess.inference.cold_start import search_in_phases
from otolith.assess.inference.fit import (
    Fit,
    State,
    evaluate_model,
    fit_from_start,
    shared_estimates,
)
from otolith.assess.inference.search import GRADIENT_TOLERANCE, Outcome, Search, whitener_of
from otolith.assess.inference.summaries import Summary, summarise, summary_tables
from otolith.assess.model.layout import Model
from otolith.assess.results import Results
from otolith.schemas.results.diagnostics import MEMBERS

# Evaluations with the base fit's curvature, and rounds with fresh curvature, before starting over.
_WARM_EVALUATIONS = 600
_FRESH_ROUNDS = 6
_REAL_GAIN = 1e-6


class Refitter:
    """Searches the base model, or one like it, with the base fit's curvature as a guide."""

    def __init__(self, base: Fit, model: Model, is_held: Any = False) -> None:
        self._model = model
        self._is_free = model.parameters.matters & ~np.asarray(is_held)
        self._whitener = whitener_of(_shared_curvature(base, model, self._is_free))

    def refit(self, cells: Floats, member: int) -> Summary:
        """Move the free parameters in `cells` to their optimum."""
        model = self._model
        model.program.run(cells)
        search = Search(model, cells, self._is_free)
        position = search.clear_of_bounds(search.position())
        outcome = search.minimise(position, self._whitener, GRADIENT_TOLERANCE, _WARM_EVALUATIONS)
        if not outcome.converged:
            outcome = outcome.then(search.descend(position, GRADIENT_TOLERANCE, _FRESH_ROUNDS))
        if not outcome.converged:
            free_cells = search.objective.parameter_cells
            cells[free_cells] = model.start[free_cells]
            outcome = outcome.then(
                search_in_phases(model, cells, self._is_free, GRADIENT_TOLERANCE)
            )
        model.program.run(cells)
        return summarise_outcome(State(model, cells), member, outcome)


def _shared_curvature(base: Fit, model: Model, is_free: Any) -> Floats:
    """The base fit's Hessian wherever the two models share a parameter, and else the identity."""
    known = base.model.parameters
    in_hessian = (label for label, used in zip(known.labels(), known.matters, strict=True) if used)
    row_of = {label: row for row, label in enumerate(in_hessian)}
    rows = np.array([row_of.get(label, -1) for label in model.parameters.labels()], int)[is_free]
    shared = np.flatnonzero(rows >= 0)
    curvature = np.eye(rows.size)
    curvature[np.ix_(shared, shared)] = base.hessian[np.ix_(rows[shared], rows[shared])]
    return curvature


def cells_from(base: State, model: Model) -> Floats:
    """Another model's cells, with the base fit's estimates and the last phase's objective."""
    cells = evaluate_model(model, shared_estimates(base, model)).cells
    target = model.stock.fishing.target_f
    if target and target.last_phase and "fishing.target_f.weight" in model.settings:
        cells[model.settings["fishing.target_f.weight"]] = 0.0
    return cells


def best_fit(base: Fit, model: Model) -> Fit:
    """The better of two fits: from the model's start values, and from the base fit."""
    cold, warm = fit_from_start(model), fit_from_start(model, shared_estimates(base, model))
    if cold.converged != warm.converged:
        return cold if cold.converged else warm
    return warm if warm.objective < cold.objective - _REAL_GAIN else cold


def summarise_outcome(state: State, member: int, outcome: Outcome) -> Summary:
    failure = None
    if not outcome.converged:
        failure = f"The search stopped at a gradient of {outcome.max_gradient:.2g}."
    return summarise(state, member, outcome.max_gradient, outcome.evaluations, failure)


def member_tables(
    model: Model, analysis: str, summaries: Sequence[Summary], names: Sequence[str], **more: Any
) -> Results:
    """The refits' results, with a row of `members` for each. `more` gives its other columns."""
    columns = dict.fromkeys(("path", "value", "changes")) | more
    numbers = [one.member for one in summaries]
    members = MEMBERS.from_columns(analysis=analysis, member=numbers, name=names, **columns)
    return summary_tables(model, analysis, summaries) | {"members": members}


def status_changes(base: Fit, analysis: str, name: str, summary: Summary) -> Results:
    """The relative change in each ratio that decides status. Null if the refit failed."""
    ratios = {"ssb_change": "ssb_over_msst", "f_change": "f_over_reference"}
    status = base.status
    changes = {
        f"{analysis}_{test}": np.nan
        if summary.failure
        else np.divide(getattr(summary.status, ratio), getattr(status, ratio)) - 1
        for test, ratio in ratios.items()
    }
    return subject_tables(name, **changes)
