"""Data resampled about what was observed."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from otolith.assess.catch_age.fit import State
from otolith.assess.catch_age.layout import CompositionCells, Model
from otolith.assess.compiled import Floats, Integers
from otolith.schemas import inputs
from otolith.schemas.inputs import Inputs

_RESAMPLED_AS = {"landings": "landings", "discards": "discards", "index": "indices"}


class _Counted(NamedTuple):
    """The rows of a composition that hold fish."""

    cells: Integers
    chances: Floats
    fish: Integers


class Resampler:
    """Lognormal errors of mean one on each series, and multinomial draws of each composition."""

    def __init__(self, model: Model) -> None:
        chosen = model.stock.ensemble.resample
        series = [one for one in model.series if _RESAMPLED_AS[one.kind] in chosen]
        self._cells = np.concatenate([np.arange(0), *(one.given for one in series)])
        self._values = model.start[self._cells]
        cv = np.concatenate([[], *(one.data.resampling_cv for one in series)])
        self._log_sd = np.sqrt(np.log1p(cv**2))
        # The gears of one year share its error.
        is_new_year = np.concatenate([[], *(np.diff(one.data.years, prepend=-1) for one in series)])
        self._error_of_row = np.cumsum(is_new_year != 0) - 1
        self._indices = [
            (one.given, one.data.values.sum()) for one in series if one.kind == "index"
        ]
        counted = model.compositions if "compositions" in chosen else []
        self._compositions = [_counted(one) for one in counted if one.is_fitted.any()]

    def resample(self, cells: Floats, random: np.random.Generator) -> None:
        errors = random.standard_normal(self._cells.size)[self._error_of_row]
        cells[self._cells] = self._values * np.exp(self._log_sd * (errors - self._log_sd / 2))
        for places, total in self._indices:
            # An index has no scale of its own, so it keeps the one it came with.
            values = cells[places]
            cells[places] = values * (total / values.sum())
        for places, chances, fish in self._compositions:
            cells[places] = random.multinomial(fish, chances) / fish[:, None]


def _counted(composition: CompositionCells) -> _Counted:
    data = composition.data
    rows = composition.is_fitted
    # The fullest bin goes last, since the last takes whatever rounding leaves over.
    order = np.argsort(data.proportions[rows], axis=1, kind="stable")
    order = order[:, -np.count_nonzero(data.proportions[rows], axis=1).max() :]
    chances = np.take_along_axis(data.proportions[rows], order, axis=1)
    return _Counted(
        np.take_along_axis(composition.observed[rows], order, axis=1),
        chances / chances.sum(axis=1, keepdims=True),
        np.maximum(data.fish[rows].round(), 1).astype(np.int64),
    )


def inputs_of(state: State, original: Inputs) -> Inputs:
    """The data in a state's cells as input tables, such as those of a replicate."""
    removals: list[dict[str, Any]] = []
    indices: list[dict[str, Any]] = []
    for series in state.model.series:
        data = series.data
        shared = {"fleet": series.fleet, "kind": series.kind, "unit": data.unit}
        columns = data.years, data.gears, state.cells[series.given], data.cv, data.resampling_cv
        (indices if series.kind == "index" else removals).extend(
            shared | dict(zip(("year", "gear", "value", "cv", "resampling_cv"), row, strict=True))
            for row in zip(*columns, strict=True)
        )
    compositions = [
        row
        for one in state.model.compositions
        for row in inputs.COMPOSITIONS.from_columns(
            fleet=one.fleet,
            kind=one.kind,
            measure=one.measure,
            year=one.data.years[:, None],
            bin=one.data.bins,
            proportion=state.cells[one.observed],
            sample_size=one.data.sample_size[:, None],
            fish=one.data.fish[:, None],
        ).to_pylist()
    ]
    return replace(
        original,
        removals=inputs.REMOVALS.from_rows(removals),
        indices=inputs.INDICES.from_rows(indices),
        compositions=inputs.COMPOSITIONS.from_rows(compositions),
    )
