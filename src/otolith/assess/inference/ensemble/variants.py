"""Models rebuilt for drawn settings that shape the model, such as an age or a number of years."""

import numpy as np

from otolith.assess.inference.ensemble.drawing import Drawn, Draws
from otolith.assess.model.model import Model
from otolith.assess.model.solution import Solution, at_start, evaluate_model, shared_estimates
from otolith.assess.model.stages import build_model
from otolith.schemas.errors import InputError, SettingError
from otolith.schemas.inputs import Inputs
from otolith.schemas.stock.paths import with_changes


def variant(base: Solution, inputs: Inputs, changes: Drawn) -> Solution:
    """The model with these settings, at the base fit's estimates. Raises `InputError`."""
    model = build_model(with_changes(base.model.stock, changes), inputs)
    return evaluate_model(model, shared_estimates(base, model))


def check_rebuilt(model: Model, inputs: Inputs | None, draws: Draws) -> None:
    """Refuses draws that the model cannot take, or would not notice."""
    ranges = draws.ranges(draws.rebuilt).tolist() if draws.rebuilt else []
    for path, ends in zip(draws.rebuilt, ranges, strict=True):
        where = draws.asked_at[path]
        if inputs is None:
            raise SettingError(where, "needs the model rebuilt, so pass the stock's inputs too")
        try:
            models = [build_model(with_changes(model.stock, {path: end}), inputs) for end in ends]
        except InputError as error:
            raise SettingError(where, f"has draws that the model refuses. {error}") from None
        if not path.startswith("reference_points.") and all(_alike(model, one) for one in models):
            raise SettingError(
                where,
                "makes no difference to the model. The ensemble starts from the finished inputs, "
                "so it cannot draw a setting that only prepares data",
            )


def _alike(one: Model, other: Model) -> bool:
    bounds = [(each.parameters.lower, each.parameters.upper) for each in (one, other)]
    return np.array_equal(bounds[0], bounds[1]) and at_start(one).has_values_of(at_start(other))
