"""Where a replicate's search begins, and the curvature that it begins with.

Each drawn setting moves the optimum along a curved path, which a few refits trace. The typical
replicate also differs from the base fit in a regular way, as when parameters on a bound come off
it, and a few pilot replicates measure that. Together these more than halve the evaluations that a
replicate needs.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from otolith.assess.autodiff.engine.minimiser import Preconditioner
from otolith.assess.autodiff.graph import Array
from otolith.assess.compiled import Floats
from otolith.assess.inference.refitter import Refitter
from otolith.assess.inference.search import Search, preconditioner_of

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
        """By linear interpolation, and level beyond the ends."""
        place = float(np.interp(value, self.values, np.arange(len(self.values))))
        below, above = self.shifts[int(place)], self.shifts[int(np.ceil(place))]
        return np.asarray(below + (place - int(place)) * (above - below))


@dataclass(frozen=True)
class WarmStart:
    """The typical replicate's optimum, and how each drawn setting moves it."""

    position: Floats
    paths: list[Path]

    def position_for(self, drawn: Floats) -> Floats:
        """Where a replicate with these drawn values should begin."""
        shifts = (path.shift_at(value) for path, value in zip(self.paths, drawn, strict=True))
        return sum(shifts, self.position)


def warm_start(
    search: Search,
    refitter: Refitter,
    drawn: Array,
    drawn_ranges: Floats,
    set_up_pilot: Callable[[int], Floats],
) -> tuple[WarmStart, Refitter]:
    """Where replicates start, and a refitter with their typical curvature.

    `search` stands at the base fit, and `refitter` has its curvature. Each `drawn` setting has a
    row of `drawn_ranges`. `set_up_pilot` changes the search's solution and returns the draws.
    """
    assert refitter.preconditioner is not None
    position = search.position()
    paths = [
        _trace(search, position, refitter.preconditioner, drawn[place], ends)
        for place, ends in enumerate(drawn_ranges)
    ]
    base = WarmStart(position, paths)
    misses, hessians = [], []
    for pilot in range(1, _PILOTS + 1):
        expected = base.position_for(set_up_pilot(pilot))
        if refitter.from_nearby(search, search.clear_of_bounds(expected)).converged:
            optimum = search.position()
            misses.append(optimum - expected)
            hessians.append(search.hessian(optimum))
    if not misses:
        return base, refitter
    typical = replace(refitter, preconditioner=_typical(hessians))
    return WarmStart(position + np.mean(misses, axis=0), paths), typical


def _typical(hessians: list[Floats]) -> Preconditioner:
    """The square of their mean root. One pilot that ends on a kink would swamp a plain mean."""
    preconditioner = preconditioner_of(np.mean(hessians, axis=0)).astype(float)
    roots = np.zeros_like(preconditioner)
    for hessian in hessians:
        values, vectors = np.linalg.eigh(preconditioner @ np.nan_to_num(hessian) @ preconditioner.T)
        roots += (vectors * np.sqrt(values.clip(_LEAST_SHARE))) @ vectors.T
    factor = np.linalg.solve(preconditioner, roots / len(hessians))
    return preconditioner_of(factor @ factor.T)


def _trace(
    search: Search,
    base: Floats,
    preconditioner: Preconditioner,
    setting: Array,
    ends: Floats,
) -> Path:
    """Refit the original data at steps from the setting's base value out to each end."""
    solution = search.solution
    base_value = float(solution[setting])
    optima = {base_value: base}
    for end in ends[np.isfinite(ends)]:
        before = last = base
        for value in np.linspace(base_value, end, _KNOTS_EACH_WAY + 1)[1:].tolist():
            solution[setting] = value
            solution.recompute()
            start = search.clear_of_bounds(2 * last - before)
            outcome = search.minimise(start, preconditioner, _KNOT_GRADIENT, _MOST_EVALUATIONS)
            if outcome.max_gradient > _KNOT_GRADIENT:
                break
            before, last = last, search.position()
            optima.setdefault(value, last)
    solution[setting] = base_value
    values = sorted(optima)
    return Path(np.array(values), np.array([optima[value] - base for value in values]))
