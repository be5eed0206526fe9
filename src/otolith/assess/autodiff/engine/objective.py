"""The objective and its gradient, as a function of the free parameters."""

import math
from typing import NamedTuple

from otolith.assess.autodiff.engine.rearranging import Places
from otolith.assess.autodiff.engine.steps import Steps, forward, reverse
from otolith.assess.compiled import Floats, entry_point, kernel


class Objective(NamedTuple):
    """The steps that lead from the free parameters to the objective, and their working memory.

    The search moves an unbounded position. A bounded parameter is `centre + half_range *
    sin(position)`, which makes an estimate on its bound an ordinary stationary point. A
    parameter without bounds has a `half_range` of 0, and is its position.
    """

    steps: Steps
    tables: Places
    memory: Floats
    adjoints: Floats
    value_place: int
    parameter_places: Places
    centre: Floats
    half_range: Floats


def parameter_slopes(objective: Objective) -> Floats:
    """The last evaluation's gradient with respect to the parameters, and not their positions."""
    return objective.adjoints[objective.parameter_places]


@kernel
def value_and_gradient(objective: Objective, position: Floats, gradient: Floats) -> float:
    """One pass each way. Returns the objective at `position`, and fills `gradient`."""
    memory, adjoints, places = objective.memory, objective.adjoints, objective.parameter_places
    for i in range(position.size):
        half_range = objective.half_range[i]
        if half_range > 0:
            memory[places[i]] = objective.centre[i] + half_range * math.sin(position[i])
            gradient[i] = half_range * math.cos(position[i])
        else:
            memory[places[i]], gradient[i] = position[i], 1.0
        adjoints[places[i]] = 0.0

    forward(objective.steps, objective.tables, memory)
    adjoints[objective.value_place] = 1.0
    reverse(objective.steps, objective.tables, memory, adjoints)

    for i in range(position.size):
        gradient[i] *= adjoints[places[i]]
    return float(memory[objective.value_place])


@entry_point
def evaluate(objective: Objective, positions: Floats, values: Floats, gradients: Floats) -> None:
    """The value and the gradient at each row of `positions`."""
    for row in range(values.size):
        values[row] = value_and_gradient(objective, positions[row], gradients[row])


@entry_point
def run(steps: Steps, tables: Places, memory: Floats) -> None:
    """Compute the results of these steps from the memory as it stands."""
    forward(steps, tables, memory)
