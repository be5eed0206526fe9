"""Refits that each leave out one index or one set of compositions."""

from typing import Any

import numpy as np

from otolith.assess.compiled import Integers
from otolith.assess.diagnostics.refitting import Refitter, member_tables, status_changes
from otolith.assess.inference.fit import Fit
from otolith.assess.model.data_sets import (
    CompositionSet,
    fitted_compositions,
    indices_and_compositions,
)
from otolith.assess.model.layout import Model
from otolith.assess.results import Results
from otolith.schemas.errors import SettingError, suggest
from otolith.schemas.stock.diagnostics import LeaveOneOut

_NUDGE = 1e-3


def data_sets_to_leave_out(model: Model, settings: LeaveOneOut) -> list[str]:
    names = [one.name for one in indices_and_compositions(model)]
    if settings.data_sets is None:
        # Without its only data set, a model has nothing to be fitted to.
        return names if len(names) > 1 else []
    for place, name in enumerate(settings.data_sets):
        if name not in names:
            problem = f"'{name}' is not a fitted index or composition. {suggest(name, names)}"
            raise SettingError(f"diagnostics.leave_one_out.data_sets.{place}", problem)
    return list(dict.fromkeys(settings.data_sets))


def leave_one_out_tables(base: Fit, name: str, member: int) -> Results:
    model, cells = base.model, base.cells.copy()
    data_set = next(one for one in indices_and_compositions(model) if one.name == name)
    cells[model.settings[f"{data_set.cells.path}.weight"]] = 0.0
    is_held = isinstance(data_set, CompositionSet) and _selectivity_seen_only_by(base, name)
    summary = Refitter(base, model, is_held).refit(cells, member)
    tables = member_tables(model, "leave_one_out", [summary], [name])
    return tables | status_changes(base, "leave_one_out", name, summary)


def _selectivity_seen_only_by(base: Fit, name: str) -> Any:
    """The parameters of a selectivity that loses all its data, which stay at their estimates."""
    model, parameters = base.model, base.model.parameters
    seen = {one.name: _selectivity_cells(model, one) for one in fitted_compositions(model)}
    is_held, cells = np.zeros(parameters.cells.size, bool), base.cells.copy()
    for place, (path, _) in enumerate(parameters.labels()):
        if "selectivity" in path.split("."):
            cells[parameters.cells] = base.cells[parameters.cells]
            cells[parameters.cells[place]] += _NUDGE
            model.program.run(cells)
            moved = [one for one, at in seen.items() if (cells[at] != base.cells[at]).any()]
            is_held[place] = moved == [name]
    return is_held


def _selectivity_cells(model: Model, composition: CompositionSet) -> Integers:
    """The selectivity of the catch that it samples, in the years that it does."""
    sampled = composition.cells.fleet, composition.cells.kind
    catch = next(one for one in model.catches if (one.fleet, one.kind) == sampled)
    return np.unique(catch.selectivity[composition.years - model.years[0]])
