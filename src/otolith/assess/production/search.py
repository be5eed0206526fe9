"""Searches of the production model's objective from random starts."""

import numpy as np

from otolith.assess.production.objective import Objective, Problem, SearchEnd

CHI_SQUARE_95 = 3.84

# Starts are log-uniform over these ranges of r, mean F and B1/K.
_START_RANGES = np.log([[0.04, 1.5], [0.02, 0.8], [0.2, 1.0]])
_DRAWS_PER_START = 20


def search(problem: Problem, starts: int, rng: np.random.Generator) -> list[SearchEnd]:
    objective, solutions = Objective(problem), list[SearchEnd]()
    lowest, highest = _START_RANGES[: problem.searched].T
    for _ in range(starts * _DRAWS_PER_START):
        start = rng.uniform(lowest, highest, problem.searched)
        if solution := objective.minimise(start, problem.data.yields):
            solutions.append(solution)
        if len(solutions) == starts:
            break
    return solutions
