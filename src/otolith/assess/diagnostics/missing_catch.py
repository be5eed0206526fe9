"""A test for catch that goes missing, or is overstated, from some year on.

Residuals hardly show this, because each year's F follows its catch. So the test asks how much
better the model fits when all catches from a year on are scaled by the factor that suits it best.
"""

import numpy as np
from scipy.special import chdtrc

from otolith.assess.autodiff import functions as fn
from otolith.assess.autodiff.graph import Array
from otolith.assess.compiled import Integers
from otolith.assess.diagnostics.figures import figure_tables
from otolith.assess.diagnostics.members import (
    member_tables,
    refit_member,
    refitter_for,
)
from otolith.assess.inference.fit import Fit
from otolith.assess.inference.refitter import Refitter
from otolith.assess.inference.summaries import Summary
from otolith.assess.model.data_sets import fitted_series
from otolith.assess.model.model import Model
from otolith.assess.model.solution import Solution, at_start
from otolith.assess.results import Results
from otolith.schemas.errors import SettingError
from otolith.schemas.stock.diagnostics import MissingCatch

# By default the last 3, 5, ... 21 years of catches are scaled, if 3 years are left before them.
_SPANS = range(21, 2, -2)
_FEWEST_YEARS_BEFORE = 3
# Factors are tried in steps of √2, from a quarter to four.
_LOG_STEP = np.log(2) / 2
_MOST_STEPS = 4


def _catches(model: Model) -> tuple[Array, Integers]:
    """Each fitted amount of landings or releases, and its year."""
    removals = [one.of for one in fitted_series(model) if one.of.kind != "index"]
    catches = fn.concatenate([one.given for one in removals])
    years = np.concatenate([np.arange(0), *(one.data.years for one in removals)])
    is_caught = at_start(model)[catches] > 0
    return catches[is_caught], years[is_caught]


def first_years(model: Model, settings: MissingCatch) -> list[int]:
    """The years from which to try scaling the catches."""
    years = np.unique(_catches(model)[1]).tolist()
    if settings.from_years is None:
        return [years[-span] for span in _SPANS if span + _FEWEST_YEARS_BEFORE <= len(years)]
    for place, year in enumerate(settings.from_years):
        if not (years and years[0] < year <= years[-1]):
            where = f"diagnostics.missing_catch.from_years.{place}"
            raise SettingError(where, f"needs catches both before {year} and from it on")
    return sorted(set(settings.from_years))


def missing_catch_tables(base: Fit, from_years: list[int]) -> Results:
    """A member for each year, at its best factor, and a likelihood-ratio test of that factor."""
    catches, years = _catches(base.model)
    refitter = refitter_for(base, base.model)
    best = [
        _best_factor(base, refitter, catches[years >= year], member)
        for member, year in enumerate(from_years, start=1)
    ]
    factors, summaries = zip(*best, strict=True)
    names = [f"from {year}" for year in from_years]
    gains = np.array(
        [np.nan if one.failure else base.objective - one.objective for one in summaries]
    )
    figures = {
        "missing_catch_factor": dict(zip(names, factors, strict=True)),
        "missing_catch_gain": dict(zip(names, gains, strict=True)),
        "missing_catch_p": dict(zip(names, chdtrc(1, 2 * gains.clip(0)), strict=True)),
    }
    tables = member_tables(base.model, "missing_catch", summaries, names, value=factors)
    return tables | figure_tables(figures)


def _best_factor(
    base: Fit, refitter: Refitter, catches: Array, member: int
) -> tuple[float, Summary]:
    """Steps downhill until the objective rises, then goes to the foot of a parabola."""

    heights, optima, lowest = {0: base.objective}, {0: base.copy()}, 0

    def refit(steps: float) -> tuple[Summary, Solution]:
        solution = optima[lowest].copy()
        solution[catches] = base[catches] * np.exp(steps * _LOG_STEP)
        return refit_member(refitter, solution, member), solution

    while abs(lowest) < _MOST_STEPS and {lowest - 1, lowest + 1} - heights.keys():
        for steps in sorted({lowest - 1, lowest + 1} - heights.keys()):
            summary, optima[steps] = refit(steps)
            heights[steps] = np.inf if summary.failure else summary.objective
        lowest = min(heights, key=heights.__getitem__)
    left, right = (heights.get(lowest + side, np.inf) - heights[lowest] for side in (-1, 1))
    foot = lowest + ((left - right) / (2 * (left + right)) if 0 < left + right < np.inf else 0)
    return float(np.exp(foot * _LOG_STEP)), refit(foot)[0]
