"""Refits that each leave out one index or one set of compositions."""

import numpy as np

from otolith.assess.autodiff.graph import Array
from otolith.assess.diagnostics.members import (
    member_tables,
    refit_member,
    refitter_for,
    status_changes,
)
from otolith.assess.inference.fit import Fit
from otolith.assess.model.data_sets import (
    CompositionSet,
    fitted_compositions,
    indices_and_compositions,
)
from otolith.assess.model.model import Model
from otolith.assess.model.parameters import Flags
from otolith.assess.model.roles import Role
from otolith.assess.results import Results
from otolith.schemas.errors import SettingError, suggest
from otolith.schemas.stock.diagnostics import LeaveOneOut

_NUDGE = 1e-3


def data_sets_to_leave_out(model: Model, settings: LeaveOneOut) -> list[str]:
    """Their names. Raises `SettingError` for one in the `settings` that is not fitted."""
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
    """The refit in which the data set of this name has no weight, and its change in status."""
    model, solution = base.model, base.copy()
    data_set = next(one for one in indices_and_compositions(model) if one.name == name)
    solution[f"{data_set.of.path}.weight"] = 0.0
    is_held = isinstance(data_set, CompositionSet) and _selectivity_seen_only_by(base, name)
    summary = refit_member(refitter_for(base, model, is_held), solution, member)
    tables = member_tables(model, "leave_one_out", [summary], [name])
    return tables | status_changes(base, "leave_one_out", name, summary)


def _selectivity_seen_only_by(base: Fit, name: str) -> Flags:
    """The parameters of a selectivity that loses all its data, which stay at their estimates."""
    model, parameters = base.model, base.model.parameters
    seen = {one.name: _selectivity_sampled(model, one) for one in fitted_compositions(model)}
    is_held, nudged = np.zeros(parameters.values.size, bool), base.copy()
    for place in np.flatnonzero(parameters.with_role(Role.SELECTIVITY)):
        nudged[parameters.values] = base.estimates
        nudged[parameters.values[place]] += _NUDGE
        nudged.recompute()
        moved = [one for one, rows in seen.items() if (nudged[rows] != base[rows]).any()]
        is_held[place] = moved == [name]
    return is_held


def _selectivity_sampled(model: Model, composition: CompositionSet) -> Array:
    """That of its component, in the years that it is fitted."""
    sampled = composition.of.fleet, composition.of.kind
    component = next(one for one in model.components if (one.fleet, one.kind) == sampled)
    return component.selectivity.at(year=composition.years)
