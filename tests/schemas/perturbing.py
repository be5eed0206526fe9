"""Changes each key of a stock in turn, and sees whether the model notices."""

from typing import Literal, get_args, get_origin

import numpy as np

from otolith.assess.model import build_model, evaluate_model
from otolith.schemas.errors import InputError
from otolith.schemas.stock.base import Section
from otolith.schemas.stock.checks import unused_settings
from otolith.schemas.stock.data import DiscardsData, LandingsData
from otolith.schemas.stock.paths import with_changes

MODEL_KEYS = (
    "natural_mortality", "natural_mortality_at_age", "growth", "growth_curves", "length_weight",
    "length_bins", "spawning", "recruitment", "initial", "fleets", "surveys", "fishing",
    "likelihoods",
)  # fmt: skip
# These make the inputs, which are given here.
_DATA_KEYS = {*LandingsData.model_fields, *DiscardsData.model_fields}


def _other_values(value, path, annotation=None):
    if isinstance(value, Section):
        for key, member in value:
            if not (isinstance(value, LandingsData | DiscardsData) and key in _DATA_KEYS):
                field = type(value).model_fields[key]
                yield from _other_values(member, f"{path}.{key}", field.annotation)
    elif isinstance(value, dict):
        for key, member in value.items():
            yield from _other_values(member, f"{path}.{key}")
    elif isinstance(value, list) and value and isinstance(value[0], float):
        yield path, [0.93 * one for one in value]
    elif isinstance(value, list):
        for place, member in enumerate(value):
            yield from _other_values(member, f"{path}.{place}")
    elif isinstance(value, bool):
        yield path, not value
    elif isinstance(value, float):
        yield path, 0.93 * value or 0.07
    elif isinstance(value, int):
        yield path, value + 1
    elif get_origin(annotation) is Literal:
        yield from ((path, other) for other in get_args(annotation) if other != value)


def behaviour(stock, inputs):
    """All that the model computes, at its start and at a point where no deviation is zero."""
    model = build_model(stock, inputs)
    parameters, solution = model.parameters, evaluate_model(model)
    counts = parameters.matters
    found = [one[counts] for one in (parameters.lower, parameters.upper, parameters.phase)]
    solution[parameters.values[counts]] += 0.05 * np.sin(np.arange(counts.sum()) + 1)
    with np.errstate(all="ignore"):
        solution.recompute()
        found += [
            *solution.terms.values(),
            *solution.regime[:-1],
            solution.numbers_at_age,
            solution.ssb,
        ]
    found += [solution[each] for one in model.components for each in (one.selectivity, one.weight)]
    found += [solution[one.predicted] for one in (*model.series, *model.compositions)]
    return np.concatenate([np.ravel(one) for one in found])


def trials(stock, inputs, keys=MODEL_KEYS):
    """Each change that is valid: its path, whether it has an effect, and whether it is named."""
    before = behaviour(stock, inputs)
    for key in keys:
        for path, value in _other_values(getattr(stock, key), key):
            try:
                changed = with_changes(stock, {path: value})
                after = behaviour(changed, inputs)
            except InputError:
                continue
            has_effect = before.shape != after.shape or not np.allclose(
                before, after, rtol=1e-12, atol=0, equal_nan=True
            )
            is_named = [
                any(f"{path}.".startswith(f"{one.place}.") for one in unused_settings(each, inputs))
                for each in (stock, changed)
            ]
            yield path, has_effect, is_named
