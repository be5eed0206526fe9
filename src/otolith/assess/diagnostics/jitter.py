"""Searches from scattered start values, to learn whether the base fit is the best optimum."""

import numpy as np

from otolith.assess.compiled import Floats
from otolith.assess.diagnostics.figures import rows_of, subject_tables
from otolith.assess.diagnostics.later_optima import optimum_tables
from otolith.assess.diagnostics.members import (
    member_tables,
    summarise_outcome,
)
from otolith.assess.diagnostics.randomness import generator
from otolith.assess.inference.cold_start import jittered, search_in_phases
from otolith.assess.inference.fit import Fit
from otolith.assess.inference.other_optima import SAME_OBJECTIVE
from otolith.assess.inference.search import GRADIENT_TOLERANCE
from otolith.assess.results import Results
from otolith.schemas.results.diagnostics import JITTER_STARTS


def jittered_start(base: Fit, spread: float, seed: int, member: int) -> Floats:
    """The base fit's estimates, scattered by `spread` with this member's random numbers."""
    parameters, random = base.model.parameters, generator(seed, "jitter", member)
    return jittered(parameters, base.estimates, spread, random)


def jitter_tables(base: Fit, spread: float, seed: int, member: int) -> Results:
    """One start. It gets the search that the base fit had, and no help from its curvature."""
    model, solution, parameters = base.model, base.copy(), base.model.parameters
    solution[parameters.values] = start = jittered_start(base, spread, seed, member)
    outcome = search_in_phases(solution, parameters.matters, GRADIENT_TOLERANCE)
    summary = summarise_outcome(solution, member, outcome)
    paths, places = zip(*parameters.labels(), strict=True)
    starts = JITTER_STARTS.from_columns(member=member, path=paths, year_or_age=places, start=start)
    return member_tables(model, "jitter", [summary], [f"start {member}"]) | {
        "jitter_starts": starts.filter(parameters.matters),
        **optimum_tables([summary]),
    }


def jitter_figures(base: Fit, tables: Results) -> Results:
    """How many starts converged and came back to the base fit, and the most that one gained."""
    fits = rows_of(tables, "fits", "jitter")
    if not fits:
        return {}
    gains = np.array([base.objective - row["objective"] for row in fits if row["converged"]])
    return subject_tables(
        "base",
        jitter_starts=len(fits),
        jitter_converged=gains.size,
        jitter_same_optimum=(abs(gains) <= SAME_OBJECTIVE).sum(),
        jitter_gain=gains.max(initial=0.0),
    )
