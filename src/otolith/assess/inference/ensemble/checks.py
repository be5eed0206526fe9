"""Mistakes in the ensemble's settings that only the model can reveal."""

from otolith.assess.inference.ensemble.drawing import Draws
from otolith.assess.inference.ensemble.filters import check_filters
from otolith.assess.inference.ensemble.multipliers import multiplied_catches
from otolith.assess.inference.ensemble.variants import check_rebuilt
from otolith.assess.model.model import Model
from otolith.schemas.inputs import Inputs


def check_ensemble(model: Model, inputs: Inputs) -> None:
    """Raises `SettingError`, so that a mistake is found before any fit is made."""
    draws = Draws(model)
    draws.ranges(draws.paths)
    check_rebuilt(model, inputs, draws)
    check_filters(model, draws.paths)
    multiplied_catches(model)
