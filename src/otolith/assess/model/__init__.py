"""The statistical catch-at-age model. `stages.py` lists its stages in biological order."""

from otolith.assess.model.layout import Model
from otolith.assess.model.stages import build_model

__all__ = ["Model", "build_model"]
