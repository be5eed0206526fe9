"""Series and compositions seen alike: one observation a year, with its standard error."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from otolith.assess.autodiff.graph import Array
from otolith.assess.compiled import Floats, Integers
from otolith.assess.model.compositions import Composition
from otolith.assess.model.model import Model
from otolith.assess.model.series import Series, offset_scale
from otolith.assess.model.solution import Solution


class Yearly(NamedTuple):
    """The fitted years of a series, or of a composition's mean age or length."""

    years: Integers
    observed: Floats
    predicted: Floats
    # In standard errors.
    residuals: Floats


@dataclass(frozen=True)
class SeriesSet:
    """A catch or an index, as a data set."""

    of: Series

    @property
    def name(self) -> str:
        """As in `results.objective_terms`."""
        return self.of.name

    @property
    def years(self) -> Integers:
        return self.of.years

    def log_sd(self, solution: Solution) -> Floats:
        """A weight on a normal likelihood divides its variance."""
        weight = solution[f"{self.of.path}.weight"]
        return np.sqrt(solution[self.of.log_variance] / weight)

    def yearly(self, solution: Solution) -> Yearly:
        """Residuals are ln(observed / predicted), over `log_sd`."""
        observed, predicted = solution[self.of.observed], solution[self.of.predicted]
        offset = solution["likelihoods.series_offset"] * offset_scale(self.of.kind, self.of.data)
        residuals = np.log((observed + offset) / (predicted + offset)) / self.log_sd(solution)
        return Yearly(self.of.years, observed, predicted, residuals)


@dataclass(frozen=True)
class CompositionSet:
    """Arrays hold only the fitted years."""

    of: Composition

    @property
    def name(self) -> str:
        return self.of.name

    @property
    def years(self) -> Integers:
        return np.asarray(self.of.data.years[self.of.is_fitted])

    def observed(self, solution: Solution) -> Floats:
        """The proportions seen, scaled to sum to one in each year."""
        return self._proportions(solution, self.of.observed)

    def predicted(self, solution: Solution) -> Floats:
        """The proportions expected, scaled to sum to one in each year."""
        return self._proportions(solution, self.of.predicted)

    def sample_size(self, solution: Solution) -> Floats:
        """As the likelihood counts it."""
        path = self.of.path
        scale = solution[f"{path}.sample_size_multiplier"] * solution[f"{path}.weight"]
        return np.asarray(self.of.data.sample_size[self.of.is_fitted] * scale)

    def effective_sample_size(self, solution: Solution) -> Floats:
        """The multinomial sample size that would weigh as much."""
        size = effective_sample_size(solution, self.of)[self.of.is_fitted]
        return np.asarray(size * solution[f"{self.of.path}.weight"])

    def whole_sample_size(self, solution: Solution) -> Integers:
        """`sample_size` in whole fish, and at least one."""
        return np.maximum(self.sample_size(solution).round(), 1).astype(np.int64)

    def concentration(self, solution: Solution) -> Floats | None:
        """The sum of each year's Dirichlet parameters. None for a multinomial."""
        path = f"{self.of.path}.log_theta"
        if path not in solution.model.settings:
            return None
        return np.asarray(np.exp(solution[path]) * self.sample_size(solution))

    def yearly(self, solution: Solution) -> Yearly:
        """Residuals of the mean allow for correlation between bins (Francis 2011)."""
        bins, chances = self.of.data.bins, self.predicted(solution)
        observed, predicted = self.observed(solution) @ bins, chances @ bins
        variance = (chances * (bins - predicted[:, None]) ** 2).sum(axis=1)
        error = np.sqrt(variance / self.effective_sample_size(solution))
        return Yearly(self.years, observed, predicted, (observed - predicted) / error)

    def _proportions(self, solution: Solution, proportions: Array) -> Floats:
        rows = solution[proportions][self.of.is_fitted]
        return np.asarray(rows / rows.sum(axis=1, keepdims=True))


def effective_sample_size(solution: Solution, composition: Composition) -> Floats:
    """(1 + θn) / (1 + θ) for the Dirichlet-multinomial (Thorson et al. 2017), and otherwise n."""
    settings, path = solution.model.settings, composition.path
    multiplier, log_theta = f"{path}.sample_size_multiplier", f"{path}.log_theta"
    size = composition.data.sample_size * (solution[multiplier] if multiplier in settings else 1.0)
    if log_theta not in settings:
        return size
    theta = np.exp(solution[log_theta])
    return np.asarray((1 + theta * size) / (1 + theta))


DataSet = SeriesSet | CompositionSet


def fitted_series(model: Model) -> list[SeriesSet]:
    """The catches and indices that have a weight above zero."""
    return [SeriesSet(one) for one in model.series if one.is_fitted]


def fitted_indices(model: Model) -> list[SeriesSet]:
    """The indices that have a weight above zero."""
    return [one for one in fitted_series(model) if one.of.kind == "index"]


def fitted_compositions(model: Model) -> list[CompositionSet]:
    """The compositions of which any year counts in the likelihood."""
    return [CompositionSet(one) for one in model.compositions if one.is_fitted.any()]


def indices_and_compositions(model: Model) -> list[DataSet]:
    """The data that inform the model. Removals drive it, and each has an F of its own to fit."""
    return [*fitted_indices(model), *fitted_compositions(model)]
