"""The age-structured production model: what catches and indices say without the compositions.

Biology and selectivity stay at their estimates. If the stock's course still comes out the same, the
catches explain the indices, and the stock's scale does not rest on the compositions.
"""

from typing import Any

import numpy as np

from otolith.assess.diagnostics.figures import subject_tables
from otolith.assess.diagnostics.members import (
    at_base_estimates,
    member_tables,
    refit_member,
    refitter_for,
)
from otolith.assess.inference.fit import Fit
from otolith.assess.inference.summaries import Summary
from otolith.assess.model.data_sets import fitted_indices
from otolith.assess.model.model import Model
from otolith.assess.model.roles import Role
from otolith.assess.model.solution import Solution
from otolith.assess.model.stages import build_model
from otolith.assess.results import Results
from otolith.schemas.inputs import Inputs
from otolith.schemas.stock.paths import with_changes

ANALYSIS = "age_structured_production"
MEMBERS = {1: "recruits on the curve", 2: "recruits estimated"}

# What is still estimated.
_FREE = (
    Role.LOG_R0,
    Role.LOG_Q,
    Role.LOG_F,
    Role.INITIAL_LEVEL,
    Role.RECRUITMENT_DEVIATIONS,
    Role.INITIAL_AGES,
)


def production_tables(base: Fit, inputs: Inputs, member: int) -> Results:
    """One of `MEMBERS`: its refit, and how far its SSB and its fit to the indices move."""
    model = _model(base, inputs, has_deviations=member == 2)
    refitter = refitter_for(base, model, is_held=~model.parameters.with_role(*_FREE))
    solution = at_base_estimates(base, model)
    summary = refit_member(refitter, solution, member)
    return member_tables(model, ANALYSIS, [summary], [MEMBERS[member]]) | _figures(
        base, solution, summary
    )


def _model(base: Fit, inputs: Inputs, has_deviations: bool) -> Model:
    stock = base.model.stock
    changes: dict[str, Any] = {f"{one.path}.weight": 0.0 for one in base.model.compositions}
    if not has_deviations:
        after_the_model = stock.years[1] + 1
        changes["recruitment.deviations.years"] = [after_the_model, after_the_model]
        changes["initial.age_deviations"] = None
    return build_model(with_changes(stock, changes), inputs)


def _figures(base: Fit, solution: Solution, summary: Summary) -> Results:
    unknown = np.nan if summary.failure else 0.0
    return subject_tables(
        MEMBERS[summary.member],
        production_ssb_distance=_root_mean_square(np.log(solution.ssb / base.ssb)) + unknown,
        production_index_rmse_ratio=np.divide(_index_rmse(solution), _index_rmse(base)) + unknown,
    )


def _index_rmse(solution: Solution) -> float:
    residuals = [one.yearly(solution).residuals for one in fitted_indices(solution.model)]
    return _root_mean_square(np.concatenate(residuals))


def _root_mean_square(values: np.ndarray) -> float:
    return float(np.sqrt(np.mean(values**2)))
