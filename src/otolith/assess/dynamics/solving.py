"""F solved from a catch."""

from collections.abc import Callable

import numpy as np

from otolith.assess.compiled import Floats

# Of a catch, as a fraction of what is asked.
TOLERANCE = 1e-8
_MOST_STEPS = 200


@np.errstate(divide="ignore", invalid="ignore")
def solve_f(
    catch_per_f: Callable[[Floats], Floats],
    asked: Floats,
    max_f: float,
    start: Floats | None = None,
) -> Floats:
    """The F that takes each catch in `asked`, or `max_f` where that is not enough.

    Baranov's equation has no inverse, so this repeats F = C / u(F), where u is `catch_per_f`: the
    selected fish or weight in the year's mean numbers. Its last call is at the F returned.

    Catches that bear on one another, such as several fleets' from one stock, need a `start` above
    zero. Without one they are taken as independent, like those of projected paths. Then 1 / u is
    nearly a straight line in F, and each step solves on the line through the last two trials.
    That takes three or four steps where a secant on the catch takes ten.
    """
    trial, is_capped, last = start, np.array(False), None
    if trial is None:
        highest = np.full((1,) * asked.ndim, max_f)
        last = highest, 1 / catch_per_f(highest)
        is_capped = asked * last[1] >= max_f
        # A catch that does not exist must not pass for none.
        trial = np.where(np.isnan(asked), np.nan, 0.0)
    for steps_left in range(_MOST_STEPS, -1, -1):
        cost = 1 / catch_per_f(trial)
        step = np.where(is_capped, max_f, np.minimum(asked * cost, max_f))
        is_open = abs(trial - step) > TOLERANCE * trial
        if not (is_open.any() and steps_left):
            break
        if last is not None:
            slope = (cost - last[1]) / (trial - last[0])
            on_line = asked * (cost - slope * trial) / (1 - asked * slope)
            # A line can miss where ages differ widely in F. The plain step is slow, but never does.
            step = np.where(~is_capped & (on_line > 0) & (on_line < max_f), on_line, step)
            last = trial, cost
        trial = np.where(is_open, step, trial)
    return trial
