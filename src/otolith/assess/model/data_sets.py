"""Series and compositions seen alike: one observation a year, with its standard error."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from otolith.assess.compiled import Floats, Integers
from otolith.assess.inference.fit import State
from otolith.assess.model.layout import CompositionCells, Model, SeriesCells
from otolith.assess.model.series import offset_scale


class Yearly(NamedTuple):
    """The fitted years of a series, or of a composition's mean age or length."""

    years: Integers
    observed: Floats
    predicted: Floats
    # In standard errors.
    residuals: Floats


@dataclass(frozen=True)
class SeriesSet:
    cells: SeriesCells

    @property
    def name(self) -> str:
        """As in `results.objective_terms`."""
        return f"{self.cells.kind}.{self.cells.fleet}"

    @property
    def years(self) -> Integers:
        return self.cells.years

    def log_sd(self, state: State) -> Floats:
        """A weight on a normal likelihood divides its variance."""
        weight = state[f"{self.cells.path}.weight"]
        return np.sqrt(state.cells[self.cells.log_variance] / weight)

    def yearly(self, state: State) -> Yearly:
        observed, predicted = state.cells[self.cells.observed], state.cells[self.cells.predicted]
        offset = state["likelihoods.series_offset"] * offset_scale(self.cells.kind, self.cells.data)
        residuals = np.log((observed + offset) / (predicted + offset)) / self.log_sd(state)
        return Yearly(self.cells.years, observed, predicted, residuals)


@dataclass(frozen=True)
class CompositionSet:
    """Arrays hold only the fitted years."""

    cells: CompositionCells

    @property
    def name(self) -> str:
        suffix = ".discards" if self.cells.kind == "discards" else ""
        return f"{self.cells.measure}_composition.{self.cells.fleet}{suffix}"

    @property
    def years(self) -> Integers:
        return np.asarray(self.cells.data.years[self.cells.is_fitted])

    def observed(self, state: State) -> Floats:
        return self._proportions(state, self.cells.observed)

    def predicted(self, state: State) -> Floats:
        return self._proportions(state, self.cells.predicted)

    def sample_size(self, state: State) -> Floats:
        """As the likelihood counts it."""
        path = self.cells.path
        scale = state[f"{path}.sample_size_multiplier"] * state[f"{path}.weight"]
        return np.asarray(self.cells.data.sample_size[self.cells.is_fitted] * scale)

    def effective_sample_size(self, state: State) -> Floats:
        """The multinomial sample size that would weigh as much."""
        size = effective_sample_size(state, self.cells)[self.cells.is_fitted]
        return np.asarray(size * state[f"{self.cells.path}.weight"])

    def whole_sample_size(self, state: State) -> Integers:
        return np.maximum(self.sample_size(state).round(), 1).astype(np.int64)

    def concentration(self, state: State) -> Floats | None:
        """The sum of each year's Dirichlet parameters. None for a multinomial."""
        path = f"{self.cells.path}.log_theta"
        if path not in state.model.settings:
            return None
        return np.asarray(np.exp(state[path]) * self.sample_size(state))

    def yearly(self, state: State) -> Yearly:
        """Residuals of the mean allow for correlation between bins (Francis 2011)."""
        bins, chances = self.cells.data.bins, self.predicted(state)
        observed, predicted = self.observed(state) @ bins, chances @ bins
        variance = (chances * (bins - predicted[:, None]) ** 2).sum(axis=1)
        error = np.sqrt(variance / self.effective_sample_size(state))
        return Yearly(self.years, observed, predicted, (observed - predicted) / error)

    def _proportions(self, state: State, places: Integers) -> Floats:
        rows = state.cells[places[self.cells.is_fitted]]
        return np.asarray(rows / rows.sum(axis=1, keepdims=True))


def effective_sample_size(state: State, composition: CompositionCells) -> Floats:
    """(1 + θn) / (1 + θ) for the Dirichlet-multinomial (Thorson et al. 2017), and otherwise n."""
    settings, path = state.model.settings, composition.path
    multiplier, log_theta = f"{path}.sample_size_multiplier", f"{path}.log_theta"
    size = composition.data.sample_size * (state[multiplier] if multiplier in settings else 1.0)
    if log_theta not in settings:
        return size
    theta = np.exp(state[log_theta])
    return np.asarray((1 + theta * size) / (1 + theta))


DataSet = SeriesSet | CompositionSet


def fitted_series(model: Model) -> list[SeriesSet]:
    return [SeriesSet(one) for one in model.series if one.is_fitted]


def fitted_indices(model: Model) -> list[SeriesSet]:
    return [one for one in fitted_series(model) if one.cells.kind == "index"]


def fitted_compositions(model: Model) -> list[CompositionSet]:
    return [CompositionSet(one) for one in model.compositions if one.is_fitted.any()]


def indices_and_compositions(model: Model) -> list[DataSet]:
    """The data that inform the model. Removals drive it, and each has an F of its own to fit."""
    return [*fitted_indices(model), *fitted_compositions(model)]
