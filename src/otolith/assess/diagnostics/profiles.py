"""Likelihood profiles: refits with one setting held at each of a range of values."""

from typing import NamedTuple

import numpy as np

from otolith.assess.autodiff.graph import Array
from otolith.assess.compiled import Floats
from otolith.assess.diagnostics.figures import figure_tables, subject_tables
from otolith.assess.diagnostics.later_optima import optimum_tables
from otolith.assess.diagnostics.members import (
    member_tables,
    refit_member,
    refitter_for,
)
from otolith.assess.inference.fit import Fit
from otolith.assess.inference.other_optima import RISE_95, SAME_OBJECTIVE
from otolith.assess.inference.uncertainty import covariance
from otolith.assess.model.data_sets import indices_and_compositions
from otolith.assess.model.defaults import DefaultSearch
from otolith.assess.model.model import Model
from otolith.assess.model.solution import Solution
from otolith.assess.results import Results, combine
from otolith.schemas import results
from otolith.schemas.errors import SettingError, suggest
from otolith.schemas.stock.diagnostics import Profile, Profiles

_USUAL_PATHS = ("recruitment.log_r0", "recruitment.steepness", "natural_mortality")
# A range reaches this many standard errors either way, or this share of a value that has none.
_REACH_ERRORS = 4
_REACH_SHARE = 0.4
# A logarithm reaches no further than this.
_LONGEST_LOG_REACH = 1.0


class Grid(NamedTuple):
    """The number that a profile holds, and the values that it is held at."""

    path: str
    number: Array
    # In rising order, with the base fit's own value among them.
    values: Floats


def chosen_profiles(model: Model, settings: Profiles) -> dict[str, Profile]:
    """The profiles to make, by path. Raises `SettingError` for one that cannot be made."""
    numbers = _numbers_by_path(model)
    if settings.of is None:
        return {path: Profile() for path in _USUAL_PATHS if path in numbers}
    for path, profile in settings.of.items():
        where, limits = f"diagnostics.profiles.of.{path}", _defaults(model, path)
        if path not in numbers:
            raise SettingError(
                where, f"is not a number that the model uses. {suggest(path, numbers)}"
            )
        if profile.values and profile.between:
            raise SettingError(where, "has both values and between. Keep one")
        for value in profile.values or profile.between or ():
            if not limits.valid[0] < value < limits.valid[1]:
                raise SettingError(where, f"reaches {value:g}, but must be {limits.valid_in_words}")
    return settings.of


def _numbers_by_path(model: Model) -> dict[str, Array]:
    """One of a run of parameters goes by its year or age, as in `recruitment.deviations.2019`."""
    parameters = model.parameters
    estimated = {name: parameters.values[place] for place, name in enumerate(parameters.names())}
    return {path: one.value for path, one in model.settings.items()} | estimated


def _defaults(model: Model, path: str) -> DefaultSearch:
    return model.settings[path].defaults if path in model.settings else DefaultSearch()


def profile_grids(base: Fit, settings: Profiles) -> list[Grid]:
    """The values of each profile: those given, or a range about the base fit's own."""
    numbers, errors, grids = _numbers_by_path(base.model), np.sqrt(covariance(base).diagonal()), []
    for path, profile in chosen_profiles(base.model, settings).items():
        own_value = float(base[numbers[path]])
        lowest, highest = profile.between or _usual_range(base, path, numbers[path], errors)
        values = np.array(profile.values or np.linspace(lowest, highest, settings.points))
        others = values[abs(values - own_value) > 1e-4 * (np.ptp(values) or abs(own_value))]
        grids.append(Grid(path, numbers[path], np.unique([*others, own_value])))
    return grids


def _usual_range(base: Fit, path: str, number: Array, errors: Floats) -> tuple[float, float]:
    parameters, value = base.model.parameters, float(base[number])
    defaults = _defaults(base.model, path)
    is_log = defaults.is_log
    reach = _REACH_SHARE * (1.0 if is_log else abs(value) or 1.0)
    lower, upper = defaults.bounds
    on_bound = parameters.on_bound(base.estimates)
    for place in np.flatnonzero(parameters.among(number)):
        lower, upper = parameters.lower[place], parameters.upper[place]
        if errors[place] > 0 and not on_bound[place]:
            reach = min(_REACH_ERRORS * errors[place], _LONGEST_LOG_REACH if is_log else np.inf)
    return min(max(value - reach, lower), value), max(min(value + reach, upper), value)


def profile_tables(base: Fit, grid: Grid, first_member: int) -> Results:
    """One profile. It walks outwards from the base fit, each refit starting from the last."""
    model, values = base.model, grid.values
    is_held = model.parameters.among(grid.number)
    refitter = refitter_for(base, model, is_held)
    own = int(np.searchsorted(values, base[grid.number]))
    summaries, terms = {}, np.empty((values.size, len(model.terms)))
    for walk in (range(own, values.size), range(own - 1, -1, -1)):
        last_good: Solution = base
        for point in walk:
            solution = last_good.copy()
            solution[grid.number] = values[point]
            summaries[point] = refit_member(refitter, solution, first_member + point)
            terms[point] = list(solution.terms.values())
            last_good = last_good if summaries[point].failure else solution

    in_order = [summaries[point] for point in range(values.size)]
    names = [f"{grid.path} = {value:.4g}" for value in values]
    by_term = results.OBJECTIVE_TERMS.from_columns(
        analysis="profile",
        member=first_member + np.arange(values.size)[:, None],
        term=list(model.terms),
        value=terms,
    )
    is_kept = np.array([one.failure is None for one in in_order])
    # Held at a value that the base fit could have taken, a refit is of the same model.
    lower, upper = (one[is_held] for one in (model.parameters.lower, model.parameters.upper))
    better = [
        one
        for one, value in zip(in_order, values, strict=True)
        if one.objective < base.objective - SAME_OBJECTIVE
        and ((lower <= value) & (value <= upper)).any()
    ]
    return combine(
        [
            optimum_tables(better),
            member_tables(model, "profile", in_order, names, path=grid.path, value=values),
            {"objective_terms": by_term},
            subject_tables(grid.path, profile_converged=is_kept.mean()),
            _figures(base, grid.path, values[is_kept], terms[is_kept]) if is_kept.any() else {},
        ]
    )


def _figures(base: Fit, path: str, values: Floats, terms: Floats) -> Results:
    totals = terms.sum(axis=1)
    best = int(totals.argmin())
    rises = totals - totals[best]
    # What each data set would gain if it alone chose the value.
    gains = dict(zip(base.model.terms, terms[best] - terms.min(axis=0), strict=True))
    data_sets = [one.name for one in indices_and_compositions(base.model)]
    figures = subject_tables(
        path,
        profile_best=values[best],
        profile_gain=max(base.objective - totals[best], 0.0),
        profile_rise=rises.max(),
        profile_lower=crossing(values[best::-1], rises[best::-1]),
        profile_upper=crossing(values[best:], rises[best:]),
    )
    conflicts = {f"{path}: {name}": gains[name] for name in data_sets}
    return combine([figures, figure_tables({"profile_conflict": conflicts})])


def crossing(values: Floats, rises: Floats) -> float:
    """Where a profile that starts at its best leaves the 95% interval. NaN if it never does.

    The root of the rise is interpolated, which is exact for a parabola.
    """
    for past in np.flatnonzero(rises >= RISE_95)[:1]:
        pair = slice(past - 1, past + 1)
        return float(np.interp(np.sqrt(RISE_95), np.sqrt(rises[pair]), values[pair]))
    return np.nan
