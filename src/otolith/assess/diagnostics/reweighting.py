"""Iterative reweighting: what Francis's weights and SDNRs of one would do to the base fit."""

from dataclasses import replace

import numpy as np

from otolith.assess.diagnostics.figures import figure_tables
from otolith.assess.diagnostics.members import (
    at_base_estimates,
    member_tables,
    refit_member,
    refitter_for,
    status_changes,
)
from otolith.assess.inference.fit import Fit
from otolith.assess.inference.weighting import Tuner
from otolith.assess.model.stages import build_model
from otolith.assess.results import Results, combine
from otolith.schemas import results
from otolith.schemas.inputs import Inputs
from otolith.schemas.stock.diagnostics import Reweighting
from otolith.schemas.stock.paths import with_changes

_ALL_TUNED = {"weighting.compositions": "francis", "weighting.indices": "sdnr"}


def reweighting_tables(base: Fit, inputs: Inputs, settings: Reweighting) -> Results:
    """Each round is a member. The base fit keeps its own weights."""
    model = build_model(with_changes(base.model.stock, _ALL_TUNED), inputs)
    model = replace(model, untuned=base.model.untuned)
    solution = at_base_estimates(base, model)
    tuner, refitter = Tuner(solution, settings.tolerance), refitter_for(base, model)
    if not tuner.weights:
        return {}
    summaries, weights = [], []
    for member in tuner.rounds(settings.rounds):
        weights.append(list(tuner.values.values()))
        summaries.append(refit_member(refitter, solution, member))
        if summaries[-1].failure:
            break

    members = np.arange(1, len(summaries) + 1)
    figures = {
        "reweighting_settled": {"base": float(tuner.is_settled and not summaries[-1].failure)},
        "reweighted_setting": tuner.values,
        "reweighted_sdnr": tuner.spreads,
    }
    tried = results.SETTINGS.from_columns(
        analysis="reweighting", member=members[:, None], path=list(tuner.values), value=weights
    )
    return combine(
        [
            member_tables(model, "reweighting", summaries, [f"round {one}" for one in members]),
            figure_tables(figures) | {"settings": tried},
            status_changes(base, "reweighting", "tuned weights", summaries[-1]),
        ]
    )
