"""Whether the data determine the production model's MSY and status."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from otolith.assess.cautions.no_answer import no_answer
from otolith.assess.production.objective import BOUNDED, Problem, SearchEnd
from otolith.assess.production.results import ProductionFit, quantities_of
from otolith.assess.production.search import CHI_SQUARE_95, search
from otolith.schemas.results import SIZE

# MSY is held within each step of a grid over its bounds. There can be a ridge on the way.
_STEP_FACTOR, _HELD_WITHIN, _MOST_STEPS = 1.5, 1.02, 30
_STARTS_A_STEP = 2
_NAMES = {"f_over_fmsy": "F / Fmsy", "b_over_bmsy": "B / Bmsy"}
_REMEDY = "The indices must both fall and recover with the yields to settle it. Add such years."


def undetermined(fit: ProductionFit, rng: np.random.Generator) -> dict[str, str]:
    """Why there is no answer, for each of `msy`, `f_over_fmsy` and `b_over_bmsy` that has none."""
    limit = fit.solution.objective + CHI_SQUARE_95 * fit.mse
    solutions = [
        fit.solution,
        *(one for one in _profile(fit.problem, rng) if one.objective < limit),
    ]
    each = [quantities_of(one, fit.problem.data.index_names) for one in solutions]
    ratios = {name: [one[name] for one in each] for name in _NAMES}
    return {
        "msy" if one.subject == SIZE else one.subject: f"{one.message} {_REMEDY}"
        for one in no_answer("MSY", [one["msy"] for one in each], ratios, _NAMES)
    }


def _profile(problem: Problem, rng: np.random.Generator) -> Iterator[SearchEnd]:
    row = BOUNDED.index("msy")
    lowest, highest = problem.bounds[row]
    largest_yield = problem.data.yields.max()
    lowest, highest = max(lowest, largest_yield / 1e3), min(highest, largest_yield * 1e3)
    steps = math.ceil(math.log(max(highest / lowest, 1)) / math.log(_STEP_FACTOR))
    for msy in np.geomspace(lowest, highest / _HELD_WITHIN, min(steps + 1, _MOST_STEPS)):
        bounds = problem.bounds.copy()
        bounds[row] = msy, msy * _HELD_WITHIN
        yield from search(replace(problem, bounds=bounds), _STARTS_A_STEP, rng)
