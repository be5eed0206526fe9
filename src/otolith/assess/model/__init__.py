"""The statistical catch-at-age model. `stages.py` lists its stages in biological order."""

from otolith.assess.model.model import Model
from otolith.assess.model.solution import Solution, evaluate_model
from otolith.assess.model.stages import build_model

__all__ = ["Model", "Solution", "build_model", "evaluate_model"]
