"""Where a replicate's search begins, and the curvature that it begins with.

Each drawn setting moves the optimum along a curved path, which a few refits trace. The typical
replicate also differs from the base fit in a regular way, as when parameters on a bound come off
it, and a few pilot replicates measure that. Together these more than halve the evaluations that a
replicate needs.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from otolith.assess.autodiff.engine.minimiser import Whitener
from otolith.assess.compiled import Floats, Integers
from otolith.assess.inference.search import Search, whitener_of
from otolith.assess.model.layout import Model

_PILOTS = 16
_KNOTS_EACH_WAY = 3
_KNOT_GRADIENT = 0.05
_MOST_EVALUATIONS = 1000
# No pilot counts as flatter, in any direction, than this share of their mean.
_LEAST_SHARE = 0.01


@dataclass(frozen=True)
class Path:
    """The optimum's shift from the base fit, as rows, at rising values of one setting."""

    values: Floats
    shifts: Floats

    def shift_at(self, value: float) -> Floats:
        place = float(np.interp(value, self.values, np.arange(len(self.values))))
        below, above = self.shifts[int(place)], self.shifts[int(np.ceil(place))]
        return np.asarray(below + (place - int(place)) * (above - below))


@dataclass(frozen=True)
class WarmStart:
    position: Floats
    paths: list[Path]
    whitener: Whitener
    # From a replicate's first optimum towards rival ones.
    jumps: Sequence[Floats] = ()

    def position_for(self, drawn: Floats) -> Floats:
        shifts = (path.shift_at(value) for path, value in zip(self.paths, drawn, strict=True))
        return sum(shifts, self.position)


def warm_start(
    model: Model,
    search: Search,
    hessian: Floats,
    drawn_cells: Integers,
    drawn_ranges: Floats,
    set_up_pilot: Callable[[int], Floats],
) -> WarmStart:
    """`search` stands at the base fit. `set_up_pilot` changes its cells and returns the draws."""
    position, whitener = search.position(), whitener_of(hessian)
    paths = [
        _trace(model, search, position, whitener, cell, ends)
        for cell, ends in zip(drawn_cells, drawn_ranges, strict=True)
    ]
    base = WarmStart(position, paths, whitener)

    misses, hessians = [], []
    for pilot in range(1, _PILOTS + 1):
        expected = base.position_for(set_up_pilot(pilot))
        start = search.clear_of_bounds(expected)
        if search.converge_from_nearby(start, whitener).converged:
            optimum = search.position()
            misses.append(optimum - expected)
            hessians.append(search.hessian(optimum))
    if not misses:
        return base
    return replace(base, position=position + np.mean(misses, axis=0), whitener=_typical(hessians))


def _typical(hessians: list[Floats]) -> Whitener:
    """The square of their mean root. One pilot that ends on a kink would swamp a plain mean."""
    whitener = whitener_of(np.mean(hessians, axis=0)).astype(float)
    roots = np.zeros_like(whitener)
    for hessian in hessians:
        values, vectors = np.linalg.eigh(whitener @ np.nan_to_num(hessian) @ whitener.T)
        roots += (vectors * np.sqrt(values.clip(_LEAST_SHARE))) @ vectors.T
    factor = np.linalg.solve(whitener, roots / len(hessians))
    return whitener_of(factor @ factor.T)


def _trace(
    model: Model, search: Search, base: Floats, whitener: Whitener, cell: int, ends: Floats
) -> Path:
    """Refit the original data at steps from the setting's base value out to each end."""
    cells = search.objective.cells
    base_value = float(cells[cell])
    optima = {base_value: base}
    for end in ends[np.isfinite(ends)]:
        before = last = base
        for value in np.linspace(base_value, end, _KNOTS_EACH_WAY + 1)[1:].tolist():
            cells[cell] = value
            model.program.run(cells)
            start = search.clear_of_bounds(2 * last - before)
            outcome = search.minimise(start, whitener, _KNOT_GRADIENT, _MOST_EVALUATIONS)
            if outcome.max_gradient > _KNOT_GRADIENT:
                break
            before, last = last, search.position()
            optima.setdefault(value, last)
    cells[cell] = base_value
    values = sorted(optima)
    return Path(np.array(values), np.array([optima[value] - base for value in values]))
