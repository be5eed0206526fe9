"""The age-structured production model: what catches and indices say without the compositions.

Biology and selectivity stay at their estimates. If the stock's course still comes out the same, the
catches explain the indices, and the stock's scale does not rest on the compositions.
"""

from typing import Any

import numpy as np

from otolith.assess.diagnostics.figures import subject_tables
from otolith.assess.diagnostics.refitting import Refitter, cells_from, member_tables
from otolith.assess.inference.fit import Fit, State
from otolith.assess.inference.summaries import Summary
from otolith.assess.model.data_sets import fitted_indices
from otolith.assess.model.layout import Model
from otolith.assess.model.stages import build_model
from otolith.assess.results import Results
from otolith.schemas.inputs import Inputs
from otolith.schemas.stock.paths import with_changes

ANALYSIS = "age_structured_production"
MEMBERS = {1: "recruits on the curve", 2: "recruits estimated"}

_SCALE_KEYS = (".log_r0", ".log_q", ".log_f")
_INITIAL = ("initial.f", "initial.f_multiplier", "initial.r0_multiplier")
_DEVIATIONS = ("recruitment.deviations", "initial.age_deviations")


def production_tables(base: Fit, inputs: Inputs, member: int) -> Results:
    model = _model(base, inputs, has_deviations=member == 2)
    is_held = [
        not (path.endswith(_SCALE_KEYS) or path in _INITIAL + _DEVIATIONS)
        for path, _ in model.parameters.labels()
    ]
    state = State(model, cells_from(base, model))
    summary = Refitter(base, model, is_held).refit(state.cells, member)
    return member_tables(model, ANALYSIS, [summary], [MEMBERS[member]]) | _figures(
        base, state, summary
    )


def _model(base: Fit, inputs: Inputs, has_deviations: bool) -> Model:
    stock = base.model.stock
    changes: dict[str, Any] = {f"{one.path}.weight": 0.0 for one in base.model.compositions}
    if not has_deviations:
        after_the_model = stock.years[1] + 1
        changes["recruitment.deviations.years"] = [after_the_model, after_the_model]
        changes["initial.age_deviations"] = None
    return build_model(with_changes(stock, changes), inputs)


def _figures(base: Fit, state: State, summary: Summary) -> Results:
    unknown = np.nan if summary.failure else 0.0
    return subject_tables(
        MEMBERS[summary.member],
        production_ssb_distance=_root_mean_square(np.log(state.ssb / base.ssb)) + unknown,
        production_index_rmse_ratio=np.divide(_index_rmse(state), _index_rmse(base)) + unknown,
    )


def _index_rmse(state: State) -> float:
    residuals = [one.yearly(state).residuals for one in fitted_indices(state.model)]
    return _root_mean_square(np.concatenate(residuals))


def _root_mean_square(values: np.ndarray) -> float:
    return float(np.sqrt(np.mean(values**2)))
