"""Hindcast skill: a peel forecasts data that it has not seen, knowing only the catches."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from otolith.assess.diagnostics.figures import figure_tables, rows_of
from otolith.assess.inference.fit import Fit, State
from otolith.assess.model.data_sets import indices_and_compositions
from otolith.assess.model.layout import Model
from otolith.assess.model.stages import build_model
from otolith.assess.results import Results
from otolith.schemas.inputs import Inputs
from otolith.schemas.results.diagnostics import HINDCASTS
from otolith.schemas.stock.paths import with_changes

ALL_INDICES = "all indices"

_CATCH_ROUNDS = 200
_CATCH_TOLERANCE = 1e-9
# A catch that a peel's stock cannot bear is taken at this F.
_LARGEST_LOG_F = np.log(5.0)
_BLOCK = re.compile(r"(.*\.selectivity)\.(\d+)\.(.*)")


def forecast(peel: State, inputs: Inputs, last_year: int) -> State:
    """The peel run on to a later year, with the observed catches and recruits on the curve."""
    stock, deviation_years = peel.model.stock, peel.model.population.deviation_years
    changes: dict[str, Any] = {"years": [stock.years[0], last_year]}
    if deviation_years.size:
        changes["recruitment.deviations.years"] = deviation_years[[0, -1]].tolist()
    model = build_model(with_changes(stock, changes), inputs)

    known = peel.model.parameters
    estimates = dict(zip(known.labels(), peel.cells[known.cells].tolist(), strict=True))
    cells = model.start.copy()
    for label, cell in zip(model.parameters.labels(), model.parameters.cells, strict=True):
        path, place = label
        if label in estimates:
            cells[cell] = estimates[label]
        elif place is None:
            cells[cell] = _of_last_block(path, estimates, cells[cell])
        elif not path.endswith(".log_f"):
            cells[cell] = 0.0
    _take_catches(model, cells, after=stock.years[1])
    return State(model, cells)


def _of_last_block(path: str, estimates: dict[tuple[str, Any], float], start: float) -> float:
    """A selectivity that begins after the peel carries on the last that the peel estimated."""
    earlier = {}
    if ours := _BLOCK.fullmatch(path):
        for (other, _), value in estimates.items():
            if (theirs := _BLOCK.fullmatch(other)) and theirs.group(1, 3) == ours.group(1, 3):
                earlier[int(theirs[2])] = value
    return earlier[max(earlier)] if earlier else start


def _take_catches(model: Model, cells: Any, after: int) -> None:
    """Solve for each F of the later years, so that the catch is the one observed."""
    log_f = {one.path: one.cells for one in model.parameters.entries}
    later = [
        np.array([log_f[f"{one.path}.log_f"], one.observed, one.predicted])[:, one.years > after]
        for one in model.series
        if f"{one.path}.log_f" in log_f
    ]
    places, observed, predicted = np.hstack([np.empty((3, 0), np.int64), *later])
    model.program.run(cells)
    for _ in range(_CATCH_ROUNDS):
        before = cells[places]
        shortfall = np.nan_to_num(np.log(cells[observed] / cells[predicted])).clip(-5, 5)
        cells[places] = np.minimum(before + shortfall, _LARGEST_LOG_F)
        model.program.run(cells)
        if np.allclose(cells[places], before, rtol=0, atol=_CATCH_TOLERANCE):
            return


def hindcast_tables(
    base: Fit, inputs: Inputs, peel: Fit | None, years_off: int, years_ahead: int
) -> Results:
    """One peel's forecasts, of each data set observed both in that year and before the peel's end.

    A peel that failed has its rows all the same, with no forecast.
    """
    last_seen = int(base.model.years[-1]) - years_off
    year, predicted = last_seen + years_ahead, {}
    if peel is not None and peel.converged:
        state = forecast(peel, inputs, year)
        for one in indices_and_compositions(state.model):
            yearly = one.yearly(state)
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
