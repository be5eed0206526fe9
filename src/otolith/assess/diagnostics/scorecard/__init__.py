"""The scorecard: each diagnostic's mark, the rule that gave it, and what it means."""

import math

from otolith.assess.diagnostics.figures import read_figures
from otolith.assess.diagnostics.scorecard import fit_to_data, optimum, prediction, robustness
from otolith.assess.diagnostics.scorecard.marks import Evidence
from otolith.assess.inference.fit import Fit
from otolith.assess.results import Results
from otolith.schemas.results.diagnostics import SCORECARD
from otolith.schemas.stock.diagnostics import Diagnostics, Scorecard

# By their names in `results.scorecard`. Each gives None if its part was not run.
_JUDGES = {
    "gradient": optimum.gradient,
    "hessian": optimum.hessian,
    "bounds": optimum.bounds,
    "correlations": optimum.correlations,
    "jitter": optimum.jitter,
    "profiles": optimum.profiles,
    "residual_spread": fit_to_data.residual_spread,
    "residual_runs": fit_to_data.residual_runs,
    "residual_trend": fit_to_data.residual_trend,
    "composition_spread": fit_to_data.composition_spread,
    "composition_pattern": fit_to_data.composition_pattern,
    "missing_catch": fit_to_data.missing_catch,
    "retrospective": prediction.retrospective,
    "hindcast": prediction.hindcast,
    "self_test": prediction.self_test,
    "reweighting": robustness.reweighting,
    "leave_one_out": robustness.leave_one_out,
    "age_structured_production": robustness.age_structured_production,
    "sensitivities": robustness.sensitivities,
}


def scorecard_tables(
    base: Fit, tables: Results, settings: Diagnostics, limits: Scorecard
) -> Results:
    """`results.scorecard`: a mark for each diagnostic in `tables`, judged by the `limits`."""
    evidence = Evidence(base, tables, read_figures(tables), settings, limits)
    rows = []
    for position, (test, judge) in enumerate(_JUDGES.items(), start=1):
        if verdict := judge(evidence):
            value = verdict.value if math.isfinite(verdict.value) else None
            rows.append(verdict._asdict() | {"position": position, "test": test, "value": value})
    return {"scorecard": SCORECARD.from_rows(rows)}
