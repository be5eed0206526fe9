"""The members of an analysis: refits that begin at the base fit, and how they are stored."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from otolith.assess.diagnostics.figures import subject_tables
from otolith.assess.inference.cold_start import enter_phase
from otolith.assess.inference.fit import Fit
from otolith.assess.inference.refitter import Refitter
from otolith.assess.inference.search import Outcome
from otolith.assess.inference.summaries import Summary, summarise, summary_tables
from otolith.assess.model.model import Model
from otolith.assess.model.parameters import Flags
from otolith.assess.model.solution import Solution, evaluate_model, shared_estimates
from otolith.assess.results import Results
from otolith.schemas.results.diagnostics import MEMBERS

# More than a replicate is allowed, since these refits start further from their optimum.
_WARM_EVALUATIONS = 600


def refitter_for(base: Fit, model: Model, is_held: Flags | bool = False) -> Refitter:
    """For the base model or one like it. `is_held` marks parameters that are to stay as set."""
    return replace(Refitter.guided_by(base, model, is_held), warm_evaluations=_WARM_EVALUATIONS)


def refit_member(refitter: Refitter, solution: Solution, member: int) -> Summary:
    """Move the solution to its optimum, and give what is kept of it under this number."""
    return summarise_outcome(solution, member, refitter.refit(solution))


def at_base_estimates(base: Solution, model: Model) -> Solution:
    """Another model, with the base fit's estimates and the last phase's objective."""
    solution = evaluate_model(model, shared_estimates(base, model))
    enter_phase(solution, np.inf)
    return solution


def summarise_outcome(solution: Solution, member: int, outcome: Outcome) -> Summary:
    """What is kept of a solution at which a search has ended with this outcome."""
    failure = None
    if not outcome.converged:
        failure = f"The search stopped at a gradient of {outcome.max_gradient:.2g}."
    return summarise(solution, member, outcome.max_gradient, outcome.evaluations, failure)


def member_tables(
    model: Model, analysis: str, summaries: Sequence[Summary], names: Sequence[str], **more: Any
) -> Results:
    """The refits' results, with a row of `members` for each. `more` gives its other columns."""
    columns = dict.fromkeys(("path", "value", "changes")) | more
    numbers = [one.member for one in summaries]
    members = MEMBERS.from_columns(analysis=analysis, member=numbers, name=names, **columns)
    return summary_tables(model, analysis, summaries) | {"members": members}


def status_changes(base: Fit, analysis: str, name: str, summary: Summary) -> Results:
    """The relative change in each ratio that decides status. Null if the refit failed."""
    ratios = {"ssb_change": "ssb_over_msst", "f_change": "f_over_reference"}
    status = base.status
    changes = {
        f"{analysis}_{test}": np.nan
        if summary.failure
        else np.divide(getattr(summary.status, ratio), getattr(status, ratio)) - 1
        for test, ratio in ratios.items()
    }
    return subject_tables(name, **changes)
