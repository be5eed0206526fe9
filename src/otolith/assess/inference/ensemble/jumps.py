"""Other local optima than the one that a start from the base fit leads to.

A stock's local optima recur from replicate to replicate: a dome peaks at another age, or a strong
year class moves by a year. Pilot replicates that are fitted from cold as well, as many as
`ensemble.scouts`, find the jump to each. Trying a known jump costs a few dozen evaluations, where a
fit from cold costs thousands.
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from otolith.assess.compiled import Floats
from otolith.assess.inference.other_optima import SAME_OBJECTIVE

_MOST_JUMPS = 3
# An optimum that loses by less than this on one replicate is likely to win on others.
_CLOSE_SECOND = 2.0
# Jumps with a cosine above this lead to the same optimum.
_SAME_DIRECTION = 0.7


class ColdStart(NamedTuple):
    """How a pilot's fit from cold differs from its fit from the base fit."""

    gain: float
    jump: Floats


def jumps_worth_trying(cold_starts: Iterable[ColdStart]) -> list[Floats]:
    """One jump to each local optimum that won or came close, the largest gains first."""
    jumps: list[Floats] = []
    for gain, jump in sorted(cold_starts, key=lambda one: -one.gain):
        is_close = abs(gain) > SAME_OBJECTIVE and gain > -_CLOSE_SECOND
        if is_close and all(_cosine(jump, known) < _SAME_DIRECTION for known in jumps):
            jumps.append(jump)
    return jumps[:_MOST_JUMPS]


def _cosine(one: Floats, other: Floats) -> float:
    return float(one @ other / (np.linalg.norm(one) * np.linalg.norm(other)))
