"""Iterative reweighting: the weights at which each data set's residuals have a spread of one."""

from typing import NamedTuple

import numpy as np

from otolith.assess.catch_age.fit import Fit, State
from otolith.assess.catch_age.layout import Model
from otolith.assess.diagnostics.data_sets import DataSet, fitted_compositions, fitted_indices
from otolith.assess.diagnostics.figures import figure_tables
from otolith.assess.diagnostics.refitting import Refitter, member_tables, status_changes
from otolith.assess.diagnostics.significance import sdnr
from otolith.assess.results import Results, combine
from otolith.schemas import results
from otolith.schemas.stock.diagnostics import Reweighting

# A standard deviation of fewer residuals says too little.
_FEWEST_YEARS = 5
# A data set that gains weight is fitted more closely, and gains more. Its standard errors may
# shrink or grow by at most this factor.
_LARGEST_FACTOR = 5.0


class _Dial(NamedTuple):
    """A setting that weights a data set, whose standard errors go as its `-1 / power`th power."""

    data_set: DataSet
    path: str
    power: int


def _dials(model: Model) -> list[_Dial]:
    """Data sets that weight themselves, by a dispersion or a random walk, are left alone."""
    estimated = {one.path for one in model.parameters.entries}
    indices = [
        _Dial(one, f"{one.cells.path}.cv_divisor", 1)
        for one in fitted_indices(model)
        if one.cells.years.size >= _FEWEST_YEARS
        and f"{one.cells.path}.random_walk" not in estimated
    ]
    compositions = [
        _Dial(one, f"{one.cells.path}.sample_size_multiplier", 2)
        for one in fitted_compositions(model)
        if one.years.size >= _FEWEST_YEARS and f"{one.cells.path}.log_theta" not in estimated
    ]
    return indices + compositions


def reweighting_tables(base: Fit, settings: Reweighting) -> Results:
    """Each round is a member. The base fit keeps its own weights."""
    model, dials = base.model, _dials(base.model)
    if not dials:
        return {}
    state, refitter = State(model, base.cells.copy()), Refitter(base, model)
    paths, powers = [dial.path for dial in dials], np.array([dial.power for dial in dials])
    places = [model.settings[path] for path in paths]

    def spreads() -> np.ndarray:
        return np.array([sdnr(dial.data_set.yearly(state).residuals) for dial in dials])

    def next_factors(factors: np.ndarray) -> np.ndarray:
        return np.asarray(factors / spreads()).clip(1 / _LARGEST_FACTOR, _LARGEST_FACTOR)

    factors, summaries, weights, is_settled = np.ones(len(dials)), [], [], False
    for member in range(1, settings.rounds + 1):
        factors = next_factors(factors)
        weights.append(base.cells[places] * factors**powers)
        state.cells[places] = weights[-1]
        summaries.append(refitter.refit(state.cells, member))
        if summaries[-1].failure:
            break
        if is_settled := (abs(factors / next_factors(factors) - 1) <= settings.tolerance).all():
            break

    members = np.arange(1, len(summaries) + 1)
    names = [dial.data_set.name for dial in dials]
    figures = {
        "reweighting_settled": {"base": float(is_settled)},
        "reweighted_setting": dict(zip(paths, weights[-1], strict=True)),
        "reweighted_sdnr": dict(zip(names, spreads(), strict=True)),
    }
    tried = results.SETTINGS.from_columns(
        analysis="reweighting", member=members[:, None], path=paths, value=weights
    )
    return combine(
        [
            member_tables(model, "reweighting", summaries, [f"round {one}" for one in members]),
            figure_tables(figures) | {"settings": tried},
            status_changes(base, "reweighting", "tuned weights", summaries[-1]),
        ]
    )
