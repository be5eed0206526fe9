"""Other optima than the one that a start from the base fit leads to.

A stock's rival optima recur from replicate to replicate: a dome peaks at another age, or a strong
year class moves by a year. Scouts, which are extra replicates fitted from cold, find the jump to
each. Trying a known jump costs a few dozen evaluations, where a fit from cold costs thousands.
"""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from otolith.assess.autodiff.engine.minimiser import Basin, Whitener
from otolith.assess.compiled import Floats
from otolith.assess.inference.other_optima import SAME_OBJECTIVE
from otolith.assess.inference.search import Outcome, Search

_MOST_JUMPS = 3
# An optimum that loses by less than this on one replicate is likely to win on others.
_CLOSE_SECOND = 2.0
# Jumps with a cosine above this lead to the same rival.
_SAME_DIRECTION = 0.7
# A jump is given up unless it has gained within this search.
_TRIAL_GRADIENT, _TRIAL_EVALUATIONS, _TRIAL_GAIN = 0.3, 40, 1e-3
# It is given up at once if it slides back to within this share of its length.
_SLID_BACK = 1 / 3


class Sighting(NamedTuple):
    """How a scout's fit from cold differs from its fit from the base fit."""

    gain: float
    jump: Floats


def jumps_worth_trying(sightings: Iterable[Sighting]) -> list[Floats]:
    """One jump to each rival that won or came close, the largest gains first."""
    jumps: list[Floats] = []
    for gain, jump in sorted(sightings, key=lambda one: -one.gain):
        is_rival = abs(gain) > SAME_OBJECTIVE and gain > -_CLOSE_SECOND
        if is_rival and all(_cosine(jump, known) < _SAME_DIRECTION for known in jumps):
            jumps.append(jump)
    return jumps[:_MOST_JUMPS]


def try_jumps(
    search: Search, best: Outcome, jumps: Sequence[Floats], whitener: Whitener
) -> Outcome:
    """From the optimum where `search` stands, move to any rival that is lower."""
    for jump in jumps:
        optimum = search.position()
        position = search.clear_of_bounds(optimum + jump)
        known = Basin(optimum, _SLID_BACK * float(np.linalg.norm(jump)))
        trial = best.then(
            search.minimise(position, whitener, _TRIAL_GRADIENT, _TRIAL_EVALUATIONS, known)
        )
        if trial.objective < best.objective - _TRIAL_GAIN:
            trial = trial.then(search.converge_from_nearby(position, whitener))
            if trial.converged:
                best = trial
                continue
        best = best._replace(evaluations=trial.evaluations)
        search.evaluate(optimum[None])
    return best


def _cosine(one: Floats, other: Floats) -> float:
    return float(one @ other / (np.linalg.norm(one) * np.linalg.norm(other)))
