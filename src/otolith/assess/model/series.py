"""Landings, dead discards and indices: their predictions and lognormal likelihood."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from otolith.assess.autodiff import functions as fn
from otolith.assess.autodiff.graph import Array
from otolith.assess.compiled import Floats, Integers
from otolith.assess.dynamics.observing import selected
from otolith.assess.model.biology import Biology, CatchWeights
from otolith.assess.model.curves import Curves
from otolith.assess.model.data import SeriesData
from otolith.assess.model.fishing import Removal
from otolith.assess.model.frame import Component, Frame
from otolith.assess.model.growth import default_unit
from otolith.assess.model.named_arrays import NamedArray
from otolith.assess.model.population import PopulationHistory
from otolith.assess.model.settings import Setting
from otolith.schemas.errors import suggest
from otolith.schemas.stock.fleets import Discards
from otolith.schemas.stock.observations import Index
from otolith.schemas.units import FISH_PER_COUNT_UNIT, is_count


@dataclass(frozen=True)
class Series:
    """Landings, dead discards or an index."""

    fleet: str
    kind: str
    setting: Setting[Any]
    data: SeriesData
    # The data's rows as given, which the ensemble resamples. Releases may have one for each gear.
    given: NamedArray
    # By year.
    observed: NamedArray
    predicted: NamedArray
    log_variance: NamedArray
    # What the prediction is in proportion to. An index has the first, and a catch the second.
    catchability: NamedArray | None
    log_f: NamedArray | None

    @property
    def name(self) -> str:
        """As in `results.objective_terms`."""
        return f"{self.kind}.{self.fleet}"

    @property
    def path(self) -> str:
        return self.setting.path

    @property
    def years(self) -> Integers:
        return self.observed.axes["year"]

    @property
    def is_fitted(self) -> bool:
        return bool(self.setting.value.weight > 0)


def removals_series(
    frame: Frame, removal: Removal, weights: CatchWeights, population: PopulationHistory
) -> Series:
    """A fleet's landings or dead discards, in the data's unit, predicted by Baranov's equation."""
    component, years = removal.component, removal.data_years
    data, rows = frame.data.series[component.fleet, component.kind], frame.rows(years)
    selectivity = removal.selectivity[rows]
    if is_count(data.unit):
        f = removal.f[rows] / FISH_PER_COUNT_UNIT[data.unit]
    else:
        f = removal.f[rows]
        selectivity = fn.by_block(
            Array.__mul__, selectivity, weights.by_year(component, data.unit)[rows]
        )
    predicted = selected(population.mean_numbers[rows], selectivity) * f

    given, is_caught = frame.graph.given(data.values), data.values > 0
    dead = (
        given * _discard_mortality(removal.setting, data) if component.kind == "discards" else given
    )
    year_of_row = np.searchsorted(years, data.years[is_caught])
    observed = fn.sum_runs(dead[is_caught], np.bincount(year_of_row))
    amounts = data.values[is_caught]
    cv = np.bincount(year_of_row, amounts * data.cv[is_caught]) / np.bincount(year_of_row, amounts)
    name = f"{component.kind}.{component.fleet}"
    return Series(
        component.fleet,
        component.kind,
        removal.setting,
        data,
        given=frame.named(f"{name}.given", given, row=np.arange(given.size)),
        observed=frame.named(f"{name}.observed", observed, year=years),
        predicted=frame.named(f"{name}.predicted", predicted, year=years),
        log_variance=_log_variance(frame, name, removal.setting, cv, years),
        catchability=None,
        log_f=removal.log_f,
    )


def _discard_mortality(setting: Setting[Any], data: SeriesData) -> Array:
    """The share of releases that die, for each row of the data."""
    discards: Discards = setting.value
    dying = setting.registry.graph.array(0.0).broadcast_to(len(data.years)).copy()
    for gear in dict.fromkeys(data.gears):
        mortality = setting.at("mortality")
        if discards.mortality_by_gear is not None:
            if gear not in discards.mortality_by_gear:
                advice = suggest(str(gear), discards.mortality_by_gear)
                raise setting.error(f"mortality_by_gear has no gear '{gear}'. {advice}")
            mortality = setting.at("mortality_by_gear").at(gear)
        of_gear = np.array([one == gear for one in data.gears])
        for block, years in mortality.blocks(data.years[of_gear]):
            dying[of_gear & np.isin(data.years, years)] = block.number()
    return dying


def index_series(
    frame: Frame,
    component: Component,
    curves: Curves,
    biology: Biology,
    weights: CatchWeights,
    population: PopulationHistory,
) -> Series:
    """q Σ N exp(-Z t) s, in numbers or weight. Density dependence scales q by (B0 / B)^exponent."""
    setting: Setting[Index] = component.setting.at("index")
    data = frame.data.series[component.fleet, "index"]
    rows = frame.rows(data.years)
    selectivity = curves.by_year(component.setting.at("selectivity"), data.years)
    if setting.value.measures == "weight":
        weight = weights.by_year(component, default_unit(frame, "klb"))[rows]
        selectivity = fn.by_block(Array.__mul__, selectivity, weight)
    available = selected(population.record_numbers_at(setting.value.time)[rows], selectivity)

    q = _catchability(frame, setting, component.fleet, data.years)
    if (dependence := setting.at("density_dependence")).value:
        weight = biology.weight * (frame.ages >= (dependence.value.from_age or 0)).astype(float)
        biomass = fn.row_dots(population.numbers[rows], weight.reshape(1, -1))
        unfished = fn.total(population.unfished_numbers * weight)
        q = q * fn.power(unfished / biomass, dependence["exponent"])

    name, years, given = f"index.{component.fleet}", data.years, frame.graph.given(data.values)
    return Series(
        component.fleet,
        "index",
        setting,
        data,
        given=frame.named(f"{name}.given", given, row=np.arange(given.size)),
        observed=frame.named(f"{name}.observed", given, year=years),
        catchability=frame.named(f"{name}.catchability", q.broadcast_to(len(years)), year=years),
        predicted=frame.named(f"{name}.predicted", available * q, year=years),
        log_variance=_log_variance(frame, name, setting, data.cv, years),
        log_f=None,
    )


def _catchability(frame: Frame, setting: Setting[Index], fleet: str, years: Integers) -> Array:
    """exp(log_q + the random walk so far) (1 + creep times the years elapsed)."""
    log_q: Array = setting["log_q"]
    elapsed = years - years[0]
    if (walk := setting.at("random_walk")).value and elapsed[-1] > 0:
        steps = walk.vector(0.0, phase=3, year=np.arange(years[0], years[-1]))
        frame.terms[f"random_walk.{fleet}"] = frame.normal_prior(steps / walk["sd"])
        log_q = fn.cumulative_sum(fn.concatenate([log_q, steps]))[elapsed]
    q = fn.exp(log_q)
    if (creep := setting.at("creep")).value:
        last_year = years[-1] if creep.value.until is None else creep.value.until
        q = q * (1 + elapsed.clip(0, max(last_year - years[0], 0)) * creep["rate"])
    return q


def _log_variance(
    frame: Frame, name: str, setting: Setting[Any], given_cv: Floats, years: Integers
) -> NamedArray:
    """The variance of each log residual: ln(1 + CV²), or CV² if the stock file says so."""
    cv = given_cv if setting.value.fitted_cv is None else setting["fitted_cv"]
    cv_squared = fn.square(cv / setting["cv_divisor"]).broadcast_to(len(years))
    variance = cv_squared if frame.stock.likelihoods.log_sd == "cv" else fn.log(cv_squared + 1)
    return frame.named(f"{name}.log_variance", variance, year=years)


def offset_scale(kind: str, data: SeriesData) -> float:
    """What `series_offset` is a multiple of. Otherwise it would swamp an index on a small scale."""
    return min(float(data.values.mean()), 1.0) if kind == "index" else 1.0


def record_lognormal(frame: Frame, all_series: list[Series]) -> None:
    """Σ ln²(predicted / observed) / (2 variance), for all the fitted series in one pass."""
    fitted = [series for series in all_series if series.is_fitted]
    if not fitted:
        return
    scales = [np.full(len(one.years), offset_scale(one.kind, one.data)) for one in fitted]
    offset = frame.root.at("likelihoods")["series_offset"] * np.concatenate(scales)
    predicted = fn.concatenate([series.predicted for series in fitted]) + offset
    observed = fn.concatenate([series.observed for series in fitted]) + offset
    precision = fn.concatenate([one.setting["weight"] * 0.5 / one.log_variance for one in fitted])
    misfit = fn.square(fn.log(predicted / observed)) * precision
    terms = fn.sum_runs(misfit, [len(series.years) for series in fitted])
    for place, series in enumerate(fitted):
        frame.terms[series.name] = terms[place]
