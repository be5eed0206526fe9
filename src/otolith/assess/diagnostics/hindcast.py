"""Hindcast skill: a peel forecasts data that it has not seen, knowing only the catches."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from otolith.assess.autodiff import functions as fn
from otolith.assess.compiled import Floats
from otolith.assess.diagnostics.figures import figure_tables, rows_of
from otolith.assess.dynamics.solving import solve_f
from otolith.assess.inference.fit import Fit
from otolith.assess.model.data_sets import indices_and_compositions
from otolith.assess.model.parameters import Parameter
from otolith.assess.model.roles import Role
from otolith.assess.model.solution import Solution, at_start
from otolith.assess.model.stages import build_model
from otolith.assess.results import Results
from otolith.schemas.inputs import Inputs
from otolith.schemas.results.diagnostics import HINDCASTS
from otolith.schemas.stock.paths import with_changes

ALL_INDICES = "all indices"

# A catch that a peel's stock cannot bear is taken at this F.
_LARGEST_F = 5.0
# Releases that all survive kill nothing, and an F of zero has no logarithm.
_LEAST_CATCH = 1e-100


def forecast(peel: Solution, inputs: Inputs, last_year: int) -> Solution:
    """The peel run on to a later year, with the observed catches and recruits on the curve."""
    stock, deviation_years = peel.model.stock, peel.model.recruitment.deviation_years
    changes: dict[str, Any] = {"years": [stock.years[0], last_year]}
    if deviation_years.size:
        changes["recruitment.deviations.years"] = deviation_years[[0, -1]].tolist()
    model = build_model(with_changes(stock, changes), inputs)

    known = dict(zip(peel.model.parameters.labels(), peel.estimates.tolist(), strict=True))
    solution, parameters = at_start(model), model.parameters
    unseen = zip(parameters.labels(), parameters.each(), solution.estimates, strict=True)
    solution[parameters.values] = [
        known[label] if label in known else _carried_on(peel, entry, start)
        for label, entry, start in unseen
    ]
    _take_catches(solution, after=stock.years[1])
    return solution


def _carried_on(peel: Solution, entry: Parameter, start: float) -> float:
    """A new deviation is zero, and a new block of selectivity is the last that the peel has."""
    if entry.years_or_ages is not None:
        return start if entry.meaning.role is Role.LOG_F else 0.0
    earlier = {
        one.meaning.block_year: one.path
        for one in peel.model.parameters.entries
        if one.meaning.block_year and one.meaning.across_blocks == entry.meaning.across_blocks
    }
    return peel[earlier[max(earlier)]] if earlier else start


def _take_catches(solution: Solution, after: int) -> None:
    """Solve for each F of the later years, so that the catch is the one observed."""
    parameters = solution.model.parameters
    later = [
        [each[one.years > after] for each in (one.log_f, one.observed, one.predicted)]
        for one in solution.model.series
        if one.log_f is not None and parameters.among(one.log_f).any()
    ]
    log_f, observed, predicted = (fn.concatenate([one[k] for one in later]) for k in range(3))

    def catch_per_f(f: Floats) -> Floats:
        solution[log_f] = np.log(f)
        solution.recompute()
        return solution[predicted] / f

    solution.recompute()
    asked = solution[observed].clip(_LEAST_CATCH)
    solve_f(catch_per_f, asked, _LARGEST_F, start=np.exp(solution[log_f]))


def hindcast_tables(
    base: Fit, inputs: Inputs, peel: Fit | None, years_off: int, years_ahead: int
) -> Results:
    """One peel's forecasts, of each data set observed both in that year and before the peel's end.

    A peel that failed has its rows all the same, with no forecast.
    """
    last_seen = int(base.model.years[-1]) - years_off
    year, predicted = last_seen + years_ahead, {}
    if peel is not None and peel.converged:
        solution = forecast(peel, inputs, year)
        for one in indices_and_compositions(solution.model):
            yearly = one.yearly(solution)
            predicted[one.name] = dict(zip(yearly.years, yearly.predicted, strict=True)).get(year)
    rows = []
    for one in indices_and_compositions(base.model):
        years, observed, *_ = one.yearly(base)
        if year in years and years[0] <= last_seen:
            rows.append(
                {
                    "data_set": one.name,
                    "years_off": years_off,
                    "year": year,
                    "observed": observed[years == year][0],
                    "predicted": predicted.get(one.name),
                    "naive": observed[years <= last_seen][-1],
                }
            )
    return {"hindcasts": HINDCASTS.from_rows(rows)}


def mase(observed: Sequence[float], predicted: Sequence[float], naive: Sequence[float]) -> float:
    """The mean absolute error of the logs, over that of the naive forecast. Below 1 is skill.

    A year with no forecast counts in neither.
    """
    logs = np.log(np.array([observed, predicted, naive], float))
    actual, *forecasts = logs[:, np.isfinite(logs).all(axis=0)]
    error, naive_error = (abs(one - actual).sum() for one in forecasts)
    return float(error / naive_error) if naive_error else np.nan


def hindcast_figures(tables: Results) -> Results:
    """The MASE of each data set and of all indices together, from every peel's forecasts."""
    by_data_set: dict[str, list[tuple[float, float, float]]] = {}
    for row in rows_of(tables, "hindcasts"):
        known = by_data_set.setdefault(row["data_set"], [])
        if row["predicted"] is not None:
            known.append((row["observed"], row["predicted"], row["naive"]))
    indices = [
        row for name, rows in by_data_set.items() if name.startswith("index.") for row in rows
    ]
    groups = dict(sorted(by_data_set.items())) | ({ALL_INDICES: indices} if indices else {})
    return figure_tables(
        {
            "mase": {
                name: mase(*zip(*rows, strict=True)) if rows else np.nan
                for name, rows in groups.items()
            },
            "mase_forecasts": {name: len(rows) for name, rows in groups.items()},
        }
    )
