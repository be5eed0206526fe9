"""Landings, dead discards and indices: their predictions and lognormal likelihood."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from otolith.assess.autodiff import functions as fn
from otolith.assess.autodiff.graph import Array
from otolith.assess.compiled import Floats, Integers
from otolith.assess.model.biology import Biology, CatchWeights
from otolith.assess.model.curves import Curves
from otolith.assess.model.data import SeriesData
from otolith.assess.model.fishing import Stream
from otolith.assess.model.frame import Catch, Frame
from otolith.assess.model.growth import default_unit
from otolith.assess.model.population import Population
from otolith.assess.model.settings import Setting
from otolith.schemas.errors import suggest
from otolith.schemas.stock.fleets import Discards
from otolith.schemas.stock.observations import Index
from otolith.schemas.units import FISH_PER_COUNT_UNIT, is_count


@dataclass(frozen=True)
class Series:
    fleet: str
    kind: str
    setting: Setting[Any]
    data: SeriesData
    # The data's rows as given, which the ensemble resamples.
    given: Array
    years: Integers
    observed: Array
    predicted: Array
    cv: Floats
    catchability: Array | None = None


def removals_series(
    frame: Frame, stream: Stream, weights: CatchWeights, population: Population
) -> Series:
    catch, years = stream.catch, stream.data_years
    data, rows = frame.data.series[catch.fleet, catch.kind], frame.rows(years)
    selectivity = stream.selectivity[rows]
    if is_count(data.unit):
        f = stream.f[rows] / FISH_PER_COUNT_UNIT[data.unit]
    else:
        f = stream.f[rows]
        selectivity = fn.by_block(
            Array.__mul__, selectivity, weights.by_year(catch, data.unit)[rows]
        )
    predicted = fn.row_dots(population.mean_numbers[rows], selectivity) * f

    given, is_caught = frame.graph.given(data.values), data.values > 0
    dead = given * _discard_mortality(stream.setting, data) if catch.kind == "discards" else given
    year_of_row = np.searchsorted(years, data.years[is_caught])
    observed = fn.sum_runs(dead[is_caught], np.bincount(year_of_row))
    amounts = data.values[is_caught]
    cv = np.bincount(year_of_row, amounts * data.cv[is_caught]) / np.bincount(year_of_row, amounts)
    return Series(
        catch.fleet, catch.kind, stream.setting, data, given, years, observed, predicted, cv
    )


def _discard_mortality(setting: Setting[Any], data: SeriesData) -> Array:
    """The share of releases that die, for each row of the data."""
    discards: Discards = setting.value
    cells = np.empty(len(data.years), np.int64)
    for gear in dict.fromkeys(data.gears):
        mortality = setting.at("mortality")
        if discards.mortality_by_gear is not None:
            if gear not in discards.mortality_by_gear:
                advice = suggest(str(gear), discards.mortality_by_gear)
                raise setting.error(f"mortality_by_gear has no gear '{gear}'. {advice}")
            mortality = setting.at("mortality_by_gear").at(gear)
        of_gear = np.array([one == gear for one in data.gears])
        for block, years in mortality.blocks(data.years[of_gear]):
            cells[of_gear & np.isin(data.years, years)] = block.number().places
    return Array(setting.registry.graph, cells, varies=False)


def index_series(
    frame: Frame,
    catch: Catch,
    curves: Curves,
    biology: Biology,
    weights: CatchWeights,
    population: Population,
) -> Series:
    setting: Setting[Index] = catch.setting.at("index")
    data = frame.data.series[catch.fleet, "index"]
    rows = frame.rows(data.years)
    selectivity = curves.by_year(catch.setting.at("selectivity"), data.years)
    if setting.value.measures == "weight":
        weight = weights.by_year(catch, default_unit(frame, "klb"))[rows]
        selectivity = fn.by_block(Array.__mul__, selectivity, weight)
    available = fn.row_dots(population.numbers_at(setting.value.time)[rows], selectivity)

    q = _catchability(frame, setting, catch.fleet, data.years)
    if (dependence := setting.at("density_dependence")).value:
        weight = biology.weight * (frame.ages >= (dependence.value.from_age or 0)).astype(float)
        biomass = fn.row_dots(population.numbers[rows], weight.reshape(1, -1))
        unfished = fn.total(population.unfished_numbers * weight)
        q = q * fn.power(unfished / biomass, dependence["exponent"])

    given, q_by_year = frame.graph.given(data.values), q.broadcast_to(len(rows))
    return Series(
        catch.fleet,
        "index",
        setting,
        data,
        given,
        data.years,
        given,
        available * q,
        data.cv,
        q_by_year,
    )


def _catchability(frame: Frame, setting: Setting[Index], fleet: str, years: Integers) -> Array:
    log_q, elapsed = setting["log_q"], years - years[0]
    if (walk := setting.at("random_walk")).value and elapsed[-1] > 0:
        steps = walk.vector(np.arange(years[0], years[-1]), 0.0, phase=3)
        frame.terms[f"random_walk.{fleet}"] = frame.normal_prior(steps / walk["sd"])
        log_q = fn.cumulative_sum(fn.concatenate([log_q, steps]))[elapsed]
    q = fn.exp(log_q)
    if (creep := setting.at("creep")).value:
        last_year = years[-1] if creep.value.until is None else creep.value.until
        q = q * (1 + elapsed.clip(0, max(last_year - years[0], 0)) * creep["rate"])
    return q


def log_variance(frame: Frame, series: Series) -> Array:
    """The variance of each log residual."""
    setting = series.setting
    cv = series.cv if setting.value.fitted_cv is None else setting["fitted_cv"]
    cv_squared = fn.square(cv / setting["cv_divisor"]).broadcast_to(len(series.years))
    return cv_squared if frame.stock.likelihoods.log_sd == "cv" else fn.log(cv_squared + 1)


def offset_scale(kind: str, data: SeriesData) -> float:
    """What `series_offset` is a multiple of. Otherwise it would swamp an index on a small scale."""
    return min(float(data.values.mean()), 1.0) if kind == "index" else 1.0


def record_lognormal(frame: Frame, all_series: list[Series], variances: list[Array]) -> None:
    """Σ ln²(predicted / observed) / (2 variance), for all the fitted series in one pass."""
    pairs = [
        pair for pair in zip(all_series, variances, strict=True) if pair[0].setting.value.weight
    ]
    if not pairs:
        return
    fitted = [series for series, _ in pairs]
    scales = [np.full(len(one.years), offset_scale(one.kind, one.data)) for one in fitted]
    offset = frame.root.at("likelihoods")["series_offset"] * np.concatenate(scales)
    predicted = fn.concatenate([series.predicted for series in fitted]) + offset
    observed = fn.concatenate([series.observed for series in fitted]) + offset
    precision = fn.concatenate([one.setting["weight"] * 0.5 / variance for one, variance in pairs])
    misfit = fn.square(fn.log(predicted / observed)) * precision
    terms = fn.sum_runs(misfit, [len(series.years) for series in fitted])
    for place, series in enumerate(fitted):
        frame.terms[f"{series.kind}.{series.fleet}"] = terms[place]
