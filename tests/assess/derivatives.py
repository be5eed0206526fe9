"""Gradients by differences, to hold the reverse pass against."""

import numpy as np

from otolith.assess.inference.search import Search

# Central differences of sixth order, by multiples of the step.
_WEIGHTS = {1: 45 / 60, 2: -9 / 60, 3: 1 / 60}


def gradient_error(evaluate, position, step=1e-3):
    """The largest gap, relative to the gradient's element or to 1 if that is smaller."""
    moves = np.eye(position.size) * step
    by_differences = sum(
        weight * (evaluate(position + k * moves)[0] - evaluate(position - k * moves)[0]) / step
        for k, weight in _WEIGHTS.items()
    )
    exact = evaluate(position[None])[1][0]
    return np.max(abs(exact - by_differences) / np.maximum(abs(exact), 1))


def model_gradient_error(solution, step=1e-3):
    search = Search(solution.copy(), solution.model.parameters.matters)
    return gradient_error(search.evaluate, search.position(), step)
