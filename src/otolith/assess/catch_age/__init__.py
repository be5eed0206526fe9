"""The statistical catch-at-age model. `model.py` lists its stages in biological order."""

from otolith.assess.catch_age.base_fit import fit_model
from otolith.assess.catch_age.fit import Fit, State, evaluate_model
from otolith.assess.catch_age.layout import Model
from otolith.assess.catch_age.model import build_model
from otolith.assess.catch_age.tables import fit_tables

__all__ = ["Fit", "Model", "State", "build_model", "evaluate_model", "fit_model", "fit_tables"]
