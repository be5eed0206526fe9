"""The search for a minimum: limited-memory BFGS, started from a known curvature."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from otolith.assess.autodiff.engine.elementwise import add_scaled, dot
from otolith.assess.autodiff.engine.objective import Objective, value_and_gradient
from otolith.assess.compiled import Floats, entry_point, inline_kernel, kernel, summing_kernel

# A lower triangle W with W'W near the inverse Hessian. Single precision halves the memory that
# each step reads, and W'W stays positive definite however it is rounded.
Preconditioner = NDArray[np.float32]

_REMEMBERED_STEPS = 60
# No parameter moves further than this in a first trial: a factor of e on the log scale.
_LONGEST_TRIAL = 1.0
_MOST_TRIALS = 25
_SUFFICIENT_DECREASE = 1e-4
_SUFFICIENT_FLATTENING = 0.9
# Rounding in the objective, relative to its size. Near the optimum a step gains less than this,
# and is judged by its slope alone (Hager and Zhang 2005).
_VALUE_NOISE = 1e-9
# Rows of the preconditioner are read in whole blocks of this many, to leave loops no remainder.
_BLOCK = 16


class Basin(NamedTuple):
    """The surroundings of a known optimum, in which a search for another is pointless."""

    centre: Floats
    radius: float


NO_BASIN = Basin(np.empty(0), 0.0)


class RecentSteps(NamedTuple):
    """Recent steps and the changes of gradient along them, in rings."""

    moves: Floats
    gradient_changes: Floats
    inverse_curvatures: Floats
    weights: Floats
    spare: Preconditioner


@inline_kernel
def _largest_magnitude(x: Floats) -> float:
    largest = 0.0
    for i in range(x.size):
        largest = max(largest, abs(x[i]))
    return largest


@summing_kernel
def _is_within(basin: Basin, position: Floats) -> bool:
    squares = 0.0
    for i in range(basin.centre.size):
        squares += (position[i] - basin.centre[i]) ** 2
    return squares < basin.radius**2


@summing_kernel
def _apply_inverse_hessian(
    preconditioner: Preconditioner, x: Floats, spare: Preconditioner
) -> None:
    given, result = spare[0], spare[1]
    for i in range(x.size):
        given[i], result[i] = x[i], 0.0
    for row in range(x.size):
        entries, length = preconditioner[row], min((row // _BLOCK + 1) * _BLOCK, x.size)
        along = np.float32(0.0)
        for i in range(length):
            along += entries[i] * given[i]
        for i in range(length):
            result[i] += along * entries[i]
    for i in range(x.size):
        x[i] = result[i]


@kernel
def _choose_direction(
    recent: RecentSteps,
    steps_taken: int,
    preconditioner: Preconditioner,
    gradient: Floats,
    direction: Floats,
) -> None:
    """The two-loop recursion (Nocedal and Wright 2006, algorithm 7.4)."""
    oldest = max(steps_taken - _REMEMBERED_STEPS, 0)
    for i in range(direction.size):
        direction[i] = -gradient[i]
    for step in range(steps_taken - 1, oldest - 1, -1):
        slot = step % _REMEMBERED_STEPS
        recent.weights[slot] = recent.inverse_curvatures[slot] * dot(recent.moves[slot], direction)
        add_scaled(direction, -recent.weights[slot], recent.gradient_changes[slot])
    _apply_inverse_hessian(preconditioner, direction, recent.spare)
    for step in range(oldest, steps_taken):
        slot = step % _REMEMBERED_STEPS
        excess = recent.inverse_curvatures[slot] * dot(recent.gradient_changes[slot], direction)
        add_scaled(direction, recent.weights[slot] - excess, recent.moves[slot])


@kernel
def _next_length(short: float, short_slope: float, long: float, long_slope: float) -> float:
    """A trial between a step that was too short and one that was too long."""
    if long == math.inf:
        return 3 * short
    share = 0.25
    if long_slope > 0:
        share = min(max(short_slope / (short_slope - long_slope), 0.1), 0.9)
    return short + share * (long - short)


@entry_point
def minimise(
    objective: Objective,
    position: Floats,
    preconditioner: Preconditioner,
    tolerance: float,
    most_evaluations: int,
    known: Basin,
) -> tuple[float, float, int]:
    """Move `position` until no element of the gradient exceeds the tolerance.

    It stops early when the evaluations run out, no step makes progress, or it enters the `known`
    basin. Returns the value, the largest element of the gradient, and the evaluations used.
    """
    size = position.size
    recent = RecentSteps(
        np.empty((_REMEMBERED_STEPS, size)),
        np.empty((_REMEMBERED_STEPS, size)),
        np.empty(_REMEMBERED_STEPS),
        np.empty(_REMEMBERED_STEPS),
        np.empty((2, size), np.float32),
    )
    gradient, direction = np.empty(size), np.empty(size)
    trial, trial_gradient = np.empty(size), np.empty(size)
    value = value_and_gradient(objective, position, gradient)
    evaluations, steps_taken = 1, 0
    if not math.isfinite(value + dot(gradient, gradient)):
        return math.inf, math.inf, evaluations

    while _largest_magnitude(gradient) > tolerance and evaluations < most_evaluations:
        _choose_direction(recent, steps_taken, preconditioner, gradient, direction)
        slope = dot(gradient, direction)
        if not slope < 0:
            break

        length = min(1.0, _LONGEST_TRIAL / _largest_magnitude(direction))
        short, short_slope, long, long_slope = 0.0, slope, math.inf, math.nan
        for _ in range(_MOST_TRIALS):
            for i in range(size):
                trial[i] = position[i] + length * direction[i]
            trial_value = value_and_gradient(objective, trial, trial_gradient)
            trial_slope = dot(trial_gradient, direction)
            evaluations += 1
            if not _is_descent(value, slope, length, trial_value, trial_slope):
                long, long_slope = length, trial_slope
            elif trial_slope < _SUFFICIENT_FLATTENING * slope:
                short, short_slope = length, trial_slope
            else:
                break
            length = _next_length(short, short_slope, long, long_slope)
        else:
            break

        slot = steps_taken % _REMEMBERED_STEPS
        recent.inverse_curvatures[slot] = 1 / (length * (trial_slope - slope))
        for i in range(size):
            recent.moves[slot, i] = length * direction[i]
            recent.gradient_changes[slot, i] = trial_gradient[i] - gradient[i]
            position[i], gradient[i] = trial[i], trial_gradient[i]
        value = trial_value
        steps_taken += 1
        if _is_within(known, position):
            break

    return value, _largest_magnitude(gradient), evaluations


@kernel
def _is_descent(
    value: float, slope: float, length: float, trial_value: float, trial_slope: float
) -> bool:
    if not math.isfinite(trial_value + trial_slope):
        return False
    if trial_value <= value + _SUFFICIENT_DECREASE * length * slope:
        return True
    within_noise = trial_value <= value + _VALUE_NOISE * (1000 + abs(value))
    return within_noise and trial_slope <= -_SUFFICIENT_FLATTENING * slope
