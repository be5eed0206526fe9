"""Operations that pick, repeat or total elements."""

import math

import numpy as np
from numpy.typing import NDArray

from otolith.assess.autodiff.engine.elementwise import fill, total
from otolith.assess.compiled import Floats, kernel

# Unsigned, so that compiled code need not allow for negative indices.
Places = NDArray[np.uint32]


@kernel
def gather(memory: Floats, places: Places, out: Floats) -> None:
    """The numbers at these places, side by side."""
    for i in range(out.size):
        out[i] = memory[places[i]]


@kernel
def gather_reverse(adjoints: Floats, places: Places, d_out: Floats) -> None:
    for i in range(d_out.size):
        adjoints[places[i]] += d_out[i]


@kernel
def sum_runs(x: Floats, edges: Places, out: Floats) -> None:
    """The total of each run of elements from one edge to the next."""
    for run in range(out.size):
        out[run] = total(x[edges[run] : edges[run + 1]])


@kernel
def sum_runs_reverse(d_x: Floats, edges: Places, d_out: Floats) -> None:
    for run in range(d_out.size):
        d_run, d_total = d_x[edges[run] : edges[run + 1]], d_out[run]
        for i in range(d_run.size):
            d_run[i] += d_total


@kernel
def repeat(x: Floats, edges: Places, out: Floats) -> None:
    """Each element, repeated from one edge to the next."""
    for run in range(x.size):
        fill(out[edges[run] : edges[run + 1]], x[run])


@kernel
def repeat_reverse(d_x: Floats, edges: Places, d_out: Floats) -> None:
    for run in range(d_x.size):
        d_x[run] += total(d_out[edges[run] : edges[run + 1]])


@kernel
def cumulative_sum(x: Floats, out: Floats) -> None:
    """Each element plus all those before it."""
    running = 0.0
    for i in range(out.size):
        running += x[i]
        out[i] = running


@kernel
def cumulative_sum_reverse(d_x: Floats, d_out: Floats) -> None:
    running = 0.0
    for i in range(d_x.size - 1, -1, -1):
        running += d_out[i]
        d_x[i] += running


@kernel
def running_maxima(x: Floats, width: int, rounding: float, out: Floats, share: Floats) -> None:
    """In each row, the largest element so far.

    A maximum has a kink where two elements tie, and an optimum on a kink has no zero gradient.
    So a parabola joins elements that lie within `rounding` of each other. Elsewhere the result
    is exact. `share` keeps each element's slope against the largest before it.
    """
    for first in range(0, out.size, width):
        largest = -math.inf
        for i in range(first, first + width):
            lead = x[i] - largest
            if abs(lead) < rounding:
                share[i] = (lead + rounding) / (2 * rounding)
                largest += share[i] * share[i] * rounding
            elif lead <= 0:
                share[i] = 0.0
            else:
                share[i], largest = 1.0, x[i]
            out[i] = largest


@kernel
def running_maxima_reverse(d_x: Floats, share: Floats, d_out: Floats) -> None:
    # A row's first element has a share of one, so nothing passes on to the row before.
    d_largest = 0.0
    for i in range(d_x.size - 1, -1, -1):
        d_largest += d_out[i]
        d_x[i] += share[i] * d_largest
        d_largest *= 1 - share[i]
