"""Where a replicate's search begins, and the curvature that it begins with.

Resampling adds noise to data that were already noisy, so the typical replicate differs from the
base fit in a regular way: compositions weigh less, and parameters on a bound come off it. A few
pilot refits measure that. With the optimum's response to each drawn setting, they more than
halve the evaluations that a replicate needs.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from otolith.assess.catch_age.layout import Model
from otolith.assess.catch_age.searching import GRADIENT_TOLERANCE, Search, whitener_of
from otolith.assess.compiled import Floats, Integers
from otolith.assess.engine.search import Whitener

_PILOTS = 8
_PILOT_EVALUATIONS = 1000
_SETTING_STEP = 1e-6


@dataclass(frozen=True)
class WarmStart:
    position: Floats
    # The settings at which `position` is typical, and its change with each, as rows.
    settings: Floats
    response: Floats
    whitener: Whitener

    def position_for(self, drawn: Floats) -> Floats:
        return self.position + (drawn - self.settings) @ self.response


def warm_start(
    model: Model,
    search: Search,
    hessian: Floats,
    drawn_cells: Integers,
    set_up_pilot: Callable[[int], Floats],
) -> WarmStart:
    """`search` stands at the base fit. `set_up_pilot` changes its cells and returns the draws."""
    cells, whitener = search.objective.cells, whitener_of(hessian)
    response = -_gradient_by_setting(model, search, drawn_cells) @ whitener.T @ whitener
    base = WarmStart(search.position(), cells[drawn_cells], response, whitener)

    positions, hessians = [], []
    for pilot in range(1, _PILOTS + 1):
        drawn = set_up_pilot(pilot)
        position = search.clear_of_bounds(base.position_for(drawn))
        if search.minimise(position, whitener, GRADIENT_TOLERANCE, _PILOT_EVALUATIONS).converged:
            optimum = search.position()
            positions.append(optimum - (drawn - base.settings) @ response)
            hessians.append(search.hessian(optimum))
    if not positions:
        return base
    typical_curvature = whitener_of(np.mean(hessians, axis=0))
    return WarmStart(np.mean(positions, axis=0), base.settings, response, typical_curvature)


def _gradient_by_setting(model: Model, search: Search, setting_cells: Integers) -> Floats:
    """How the gradient changes with each setting, as rows."""
    cells, position = search.objective.cells, search.position()[None]
    gradient = search.evaluate(position)[1][0]
    slopes = np.empty((setting_cells.size, gradient.size))
    for row, cell in enumerate(setting_cells):
        value = cells[cell]
        step = _SETTING_STEP * (abs(value) or 1.0)
        cells[cell] = value - step
        model.program.run(cells)
        slopes[row] = (gradient - search.evaluate(position)[1][0]) / step
        cells[cell] = value
    model.program.run(cells)
    return np.nan_to_num(slopes)
