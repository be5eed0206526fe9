"""Data resampled about what was observed, and priors about their centres.

A refit to both is randomised maximum likelihood: were the model linear and its errors normal, the
replicates would be draws from the posterior.
"""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from otolith.assess.autodiff import functions as fn
from otolith.assess.autodiff.graph import Array
from otolith.assess.compiled import Floats, Integers
from otolith.assess.dynamics.observing import draw_compositions
from otolith.assess.inference.ensemble.composition_noise import CompositionNoise, dispersion
from otolith.assess.model.compositions import Composition
from otolith.assess.model.data_sets import fitted_compositions, fitted_indices
from otolith.assess.model.series import Series
from otolith.assess.model.solution import Solution, at_start
from otolith.schemas import inputs
from otolith.schemas.inputs import Inputs
from otolith.schemas.stock.formats import with_format_defaults
from otolith.schemas.stock.weighting import FEWEST_YEARS

_RESAMPLED_AS = {"landings": "landings", "discards": "discards", "index": "indices"}


class _Counted(NamedTuple):
    """The rows of a composition that hold fish."""

    proportions: Array
    chances: Floats
    fish: Integers


class Resampler:
    """Lognormal errors on each series, and compositions and priors as `ensemble.method` has them.

    `base` has the base fit's estimates. `scatter` is that of `scatter_of` the base fit.
    """

    def __init__(self, base: Solution, scatter: Mapping[str, float]) -> None:
        model, settings = base.model, with_format_defaults(base.model.stock).ensemble
        chosen, is_sedar = settings.resample, settings.method == "sedar"
        series = [one for one in model.series if _RESAMPLED_AS[one.kind] in chosen]
        self._given = fn.concatenate([one.given for one in series])
        self._values = at_start(model)[self._given]
        widths = [_log_sd(one) * np.sqrt(scatter.get(one.path, 1.0)) for one in series]
        self._log_sd = np.concatenate([[], *widths])
        # A catch keeps its mean, which is what it takes from the stock.
        keeps_mean = [np.full(one.given.size, is_sedar or one.kind != "index") for one in series]
        self._bias = self._log_sd / 2 * np.concatenate([[], *keeps_mean])
        # The gears of one year share its error.
        is_new_year = np.concatenate([[], *(np.diff(one.data.years, prepend=-1) for one in series)])
        self._error_of_row = np.cumsum(is_new_year != 0) - 1
        self._indices = [
            (one.given, one.data.values.sum()) for one in series if one.kind == "index" and is_sedar
        ]
        sampled = fitted_compositions(model) if "compositions" in chosen else []
        self._counted = [_counted(one.of) for one in sampled if is_sedar]
        self._noises = [
            CompositionNoise(one, base, scatter.get(one.of.path, 1.0))
            for one in sampled
            if not is_sedar
        ]
        self._prior_shifts = model.prior_shifts[: None if chosen and not is_sedar else 0]

    def resample(self, solution: Solution, random: np.random.Generator) -> None:
        """Write one replicate's data and priors into a solution of the base fit's model."""
        errors = random.standard_normal(self._given.size)[self._error_of_row]
        solution[self._given] = self._values * np.exp(self._log_sd * (errors - self._bias))
        for index, total in self._indices:
            # An index has no scale of its own, so it keeps the one it came with.
            values = solution[index]
            solution[index] = values * (total / values.sum())
        for proportions, chances, fish in self._counted:
            solution[proportions] = draw_compositions(chances, fish, random)
        for noise in self._noises:
            noise.draw(solution, random)
        solution[self._prior_shifts] = random.standard_normal(self._prior_shifts.size)


def scatter_of(fit: Solution) -> dict[str, float]:
    """By path, the variance of each index's and composition's residuals over what it claims.

    An index is never taken to be more exact than its CVs say. SEDAR's method looks at no residual.
    """
    if with_format_defaults(fit.model.stock).ensemble.method == "sedar":
        return {}
    scatter = {one.of.path: dispersion(one, fit) for one in fitted_compositions(fit.model)}
    for index in fitted_indices(fit.model):
        years, observed, predicted, _ = index.yearly(fit)
        if years.size >= FEWEST_YEARS:
            squares, claimed = np.log(observed / predicted) ** 2, _log_sd(index.of) ** 2
            ratio = squares.sum() / (years.size - 1) / claimed.mean() if claimed.any() else 1.0
            scatter[index.of.path] = max(float(ratio), 1.0)
    return scatter


def _log_sd(series: Series) -> Floats:
    return np.asarray(np.sqrt(np.log1p(series.data.resampling_cv**2)))


def _counted(composition: Composition) -> _Counted:
    data = composition.data
    rows = composition.is_fitted
    # The fullest bin goes last, since the last takes whatever rounding leaves over.
    order = np.argsort(data.proportions[rows], axis=1, kind="stable")
    order = order[:, -np.count_nonzero(data.proportions[rows], axis=1).max() :]
    chances = np.take_along_axis(data.proportions[rows], order, axis=1)
    return _Counted(
        composition.observed[np.flatnonzero(rows)[:, None], order],
        chances / chances.sum(axis=1, keepdims=True),
        np.maximum(data.fish[rows].round(), 1).astype(np.int64),
    )


def inputs_of(solution: Solution, original: Inputs) -> Inputs:
    """The data of a solution as input tables, such as those of a replicate of SEDAR's kind."""
    removals: list[dict[str, Any]] = []
    indices: list[dict[str, Any]] = []
    for series in solution.model.series:
        data = series.data
        shared = {"fleet": series.fleet, "kind": series.kind, "unit": data.unit}
        columns = data.years, data.gears, solution[series.given], data.cv, data.resampling_cv
        (indices if series.kind == "index" else removals).extend(
            shared | dict(zip(("year", "gear", "value", "cv", "resampling_cv"), row, strict=True))
            for row in zip(*columns, strict=True)
        )
    compositions = [
        row
        for one in solution.model.compositions
        for row in inputs.COMPOSITIONS.from_columns(
            fleet=one.fleet,
            kind=one.kind,
            measure=one.measure,
            year=one.data.years[:, None],
            bin=one.data.bins,
            proportion=solution[one.observed],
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
