"""A fit's recruits against their parents, and how widely they scatter."""

import math

import numpy as np

from otolith.assess.compiled import Floats
from otolith.assess.dynamics.equilibrium import Regime
from otolith.assess.dynamics.recruitment import median_recruits
from otolith.assess.inference.fit import State


def spawners_and_recruits(state: State) -> tuple[Floats, Floats]:
    """Of the external curve's years, or else of those with recruitment deviations."""
    parent_ssb, recruits = state.cells[state.model.current.spawners_and_recruits]
    return parent_ssb, recruits


def recruitment_sigma(state: State, regime: Regime) -> float:
    """The standard deviation of log recruits about the regime's curve."""
    model, given = state.model, state.model.stock.recruitment.sigma
    if model.stock.reference_points.external_curve:
        parent_ssb, recruits = spawners_and_recruits(state)
        residuals = np.log(recruits / median_recruits(regime, parent_ssb))
        return math.sqrt((residuals**2).sum() / (residuals.size - 1))
    if "recruitment.sigma" in model.settings:
        return state["recruitment.sigma"]
    # A model with neither deviations nor a bias correction has no use for sigma.
    return given if isinstance(given, float) else 0.0
