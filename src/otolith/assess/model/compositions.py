"""Age and length compositions: the observed proportions, and the model's predictions."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from otolith.assess.autodiff import functions as fn
from otolith.assess.autodiff.graph import Array
from otolith.assess.compiled import Floats, Integers
from otolith.assess.dynamics.observing import proportions
from otolith.assess.model.biology import CatchWeights
from otolith.assess.model.curves import Curves
from otolith.assess.model.data import CompositionData
from otolith.assess.model.frame import Component, Frame
from otolith.assess.model.growth import default_unit, length_bins
from otolith.assess.model.named_arrays import NamedArray
from otolith.assess.model.population import PopulationHistory
from otolith.assess.model.settings import Setting
from otolith.schemas.errors import InputError
from otolith.schemas.stock import observations
from otolith.schemas.stock.weighting import FEWEST_YEARS

# Those whose term for a bin is a squared residual.
NORMAL_LIKELIHOODS = ("robust_multinomial",)


@dataclass(frozen=True)
class Composition:
    """Matrices are years by bins."""

    component: Component
    measure: str
    setting: Setting[observations.Composition]
    data: CompositionData
    observed: NamedArray
    predicted: NamedArray
    # Whether each year counts in the likelihood.
    is_fitted: Any
    likelihood: str
    # What a replicate may draw for each bin: ones that multiply its term, or under a normal
    # likelihood zeros that are added to its standardised residual.
    noise: NamedArray

    @property
    def name(self) -> str:
        """As in `results.objective_terms`."""
        return f"{self.measure}_composition.{self.component.name}"

    @property
    def path(self) -> str:
        return self.setting.path

    @property
    def fleet(self) -> str:
        return self.component.fleet

    @property
    def kind(self) -> str:
        return self.component.kind


def record_composition(
    frame: Frame,
    component: Component,
    measure: str,
    curves: Curves,
    weights: CatchWeights,
    population: PopulationHistory,
) -> Composition:
    """The proportions at age that are selected, through the length key or the ageing error."""
    setting = component.setting.at(f"{measure}_composition")
    data = frame.data.compositions[component.fleet, component.kind, measure]
    predicted = _proportions_at_age(
        frame, component, setting, data.years, curves, weights, population
    )
    if measure == "length":
        data = _on_length_bins(frame, component, data)
        predicted = predicted @ curves.growth(setting).length_key
    else:
        data = _on_age_bins(frame, component, data)
        reading = _age_reading(frame, len(data.bins), setting.value.older_ages)
        if not np.array_equal(reading, np.eye(len(frame.ages))):
            predicted = predicted @ reading

    is_fitted = (data.sample_size > 0) & (data.sample_size >= setting.value.min_sample_size)
    is_fitted &= setting.value.weight > 0
    name, axes = f"{measure}_composition.{component.name}", {"year": data.years, "bin": data.bins}
    observed = frame.graph.given(data.proportions)
    likelihood = _likelihood(frame, name, setting, is_fitted)
    noise = frame.graph.given(np.full(observed.shape, float(likelihood not in NORMAL_LIKELIHOODS)))
    return Composition(
        component,
        measure,
        setting,
        data,
        observed=frame.named(f"{name}.observed", observed, **axes),
        predicted=frame.named(f"{name}.predicted", predicted, **axes),
        is_fitted=is_fitted,
        likelihood=likelihood,
        noise=frame.named(f"{name}.noise", noise, **axes),
    )


def _likelihood(
    frame: Frame, name: str, setting: Setting[observations.Composition], is_fitted: Any
) -> str:
    """An estimated dispersion would undo a tuned weight, so the multinomial takes its place."""
    weighting, given = frame.stock.weighting, setting.value.likelihood
    is_asked = weighting.compositions and name not in weighting.leave_alone
    is_tuned = is_asked and is_fitted.sum() >= FEWEST_YEARS
    return "multinomial" if is_tuned and given == "dirichlet_multinomial" else given


def _proportions_at_age(
    frame: Frame,
    component: Component,
    setting: Setting[observations.Composition],
    row_years: Integers,
    curves: Curves,
    weights: CatchWeights,
    population: PopulationHistory,
) -> Array:
    pools = [_pool(frame, setting, int(year)) for year in row_years]
    years = np.array(sorted({year for pool in pools for year in pool}))
    selectivity = curves.by_year(component.setting.at("selectivity"), years)
    if setting.value.proportions_of == "weight":
        weight = weights.by_year(component, default_unit(frame, "klb"))[frame.rows(years)]
        selectivity = fn.by_block(Array.__mul__, selectivity, weight)
    sampled: Any = component.setting.value
    is_survey = component.kind == "survey"
    numbers = (
        population.record_numbers_at(sampled.index.time) if is_survey else population.mean_numbers
    )
    annual: Array = proportions(numbers[frame.rows(years)], selectivity)

    sources = np.searchsorted(years, [year for pool in pools for year in pool])
    if len(sources) == len(pools):
        return annual[sources].packed()
    shares = frame.graph.given([share for pool in pools for share in pool.values()])
    targets = np.repeat(np.arange(len(pools)), [len(pool) for pool in pools])
    return fn.sum_scaled_rows(shares, annual[sources], targets, len(pools))


def _pool(frame: Frame, setting: Setting[observations.Composition], year: int) -> dict[int, float]:
    """The years that predict a row, with their shares. Years outside the model drop out."""
    given = setting.value.predicted_from.get(year, year)
    first, last = frame.stock.years
    pool = given if isinstance(given, dict) else {given: 1.0}
    pool = {one: weight for one, weight in pool.items() if first <= one <= last and weight > 0}
    if not pool:
        raise setting.at("predicted_from").at(year).error("names none of the model's years")
    total = sum(pool.values())
    return {one: weight / total for one, weight in pool.items()}


def _rebinned(data: CompositionData, bins: Floats, columns: Integers) -> CompositionData:
    rebinned = np.zeros((len(data.years), len(bins)))
    np.add.at(rebinned.T, columns, data.proportions.T)
    return replace(data, bins=bins, proportions=rebinned)


def _on_length_bins(frame: Frame, component: Component, data: CompositionData) -> CompositionData:
    midpoints_mm = length_bins(frame).midpoints_mm
    distances = abs(data.bins[:, None] - midpoints_mm)
    for stray in data.bins[distances.min(axis=1) > 1e-6][:1]:
        raise InputError(
            f"The length composition of '{component.name}' has a bin at {stray:g} mm. Add it to "
            "length_bins: midpoints_mm in the stock file, or rebin the data."
        )
    return _rebinned(data, midpoints_mm, distances.argmin(axis=1))


def _on_age_bins(frame: Frame, component: Component, data: CompositionData) -> CompositionData:
    """From the model's first age to the data's last. Ages past the plus group join it."""
    youngest, oldest = frame.stock.ages
    is_stray = (data.bins != data.bins.round()) | (data.bins < youngest) & data.proportions.any(0)
    for stray in data.bins[is_stray][:1]:
        raise InputError(
            f"The age composition of '{component.name}' has fish of age {stray:g}, but the model's "
            f"ages are the whole numbers from {youngest}. Lower the first age, or rebin the data."
        )
    columns = data.bins.astype(np.int64).clip(youngest, oldest) - youngest
    return _rebinned(data, frame.ages[: columns.max() + 1].astype(float), columns)


def _age_reading(frame: Frame, bin_count: int, older_ages: str) -> Floats:
    """The chance that a fish of each true age is recorded in each bin."""
    error = frame.data.ageing_error
    reading = np.eye(len(frame.ages)) if error is None else error.copy()
    if older_ages == "pooled":
        reading[:, bin_count - 1] = reading[:, bin_count - 1 :].sum(axis=1)
    return reading[:, :bin_count]
