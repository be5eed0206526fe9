"""A recorded model, and which of its cells holds what. All arrays here are places in the cells."""

from dataclasses import dataclass
from typing import Any, NamedTuple, Self

import numpy as np

from otolith.assess.autodiff import functions as fn
from otolith.assess.autodiff.graph import Array, Program
from otolith.assess.compiled import Floats, Integers
from otolith.assess.model.biology import Biology, CatchWeights
from otolith.assess.model.compositions import Composition
from otolith.assess.model.current import Current
from otolith.assess.model.curves import Curves, Dome
from otolith.assess.model.data import CompositionData, SeriesData
from otolith.assess.model.fishing import Fishing
from otolith.assess.model.frame import Frame
from otolith.assess.model.population import Population
from otolith.assess.model.recruitment import Recruitment
from otolith.assess.model.series import Series
from otolith.assess.model.settings import Estimated
from otolith.schemas.stock import Stock


class Units(NamedTuple):
    ssb: str
    biomass: str
    catch: str


@dataclass(frozen=True)
class Parameters:
    """The parameters as the stock file lists them, and then laid end to end."""

    entries: list[Estimated]
    cells: Integers
    lower: Floats
    upper: Floats
    phase: Integers
    # False for one that the objective does not depend on. It stays at its start.
    matters: Any

    @classmethod
    def of(cls, entries: list[Estimated], program: Program) -> Self:
        counts = [entry.cells.size for entry in entries]
        cells = np.concatenate([np.arange(0), *(entry.cells for entry in entries)])
        lower, upper = (np.repeat([one.bounds[end] for one in entries], counts) for end in (0, 1))
        phase = np.repeat([entry.phase for entry in entries], counts)
        return cls(entries, cells, lower, upper, phase, program.is_needed[cells])

    def labels(self) -> list[tuple[str, int | None]]:
        """Each parameter's path and, within a run of them, its year or age."""
        return [
            (entry.path, place)
            for entry in self.entries
            for place in ([None] if entry.years_or_ages is None else entry.years_or_ages.tolist())
        ]


@dataclass(frozen=True)
class StockCells:
    # By year.
    ssb: Integers
    biomass: Integers
    full_f: Integers
    unfished_spawning_per_recruit: Integers
    # Years by ages. Numbers run one year past the last.
    numbers: Integers
    mean_numbers: Integers
    mortality: Integers
    # Spawning output and the shares behind it, by their names in `results.population`.
    spawning_at_age: dict[str, Integers]
    # By age.
    natural_mortality: Integers
    length_mm: Integers
    weight: Integers
    initial_f: Integers
    # After centring.
    recruitment_deviations: Integers
    deviation_years: Integers
    lag_years: int


@dataclass(frozen=True)
class CatchCells:
    fleet: str
    kind: str
    # Years by ages, with weight in the unit of catch.
    selectivity: Integers
    weight: Integers
    # By year. A survey has none.
    f: Integers | None


@dataclass(frozen=True)
class SeriesCells:
    fleet: str
    kind: str
    path: str
    data: SeriesData
    given: Integers
    years: Integers
    observed: Integers
    predicted: Integers
    log_variance: Integers
    catchability: Integers | None
    is_fitted: bool


@dataclass(frozen=True)
class CompositionCells:
    fleet: str
    kind: str
    measure: str
    path: str
    likelihood: str
    data: CompositionData
    observed: Integers
    predicted: Integers
    is_fitted: Any
    noise: Integers


@dataclass(frozen=True)
class Model:
    """A stock's model. It can be pickled, and fitting does not change it."""

    stock: Stock
    years: Integers
    ages: Integers
    units: Units
    program: Program
    # All the cells, at the start values.
    start: Floats
    parameters: Parameters
    # The cell of each single number of the stock file that the model uses, by path.
    settings: dict[str, int]
    terms: dict[str, int]
    population: StockCells
    catches: list[CatchCells]
    series: list[SeriesCells]
    compositions: list[CompositionCells]
    current: Current
    domes: list[Dome]
    # How far the centre of each prior is moved, in its standard deviations. Zero in a base fit.
    prior_shifts: Integers
    # The stock as it was given, if tuned weights have since been written into `stock`.
    untuned: Stock | None = None


def stock_cells(
    biology: Biology, recruitment: Recruitment, population: Population, full_f: Array
) -> StockCells:
    deviations = recruitment.deviations
    return StockCells(
        ssb=population.spawning.places,
        biomass=fn.row_dots(population.numbers[:-1], biology.weight.reshape(1, -1)).places,
        full_f=full_f.places,
        unfished_spawning_per_recruit=population.unfished_spawning_per_recruit.places,
        numbers=population.numbers.places,
        mean_numbers=population.mean_numbers.places,
        mortality=population.mortality.places,
        spawning_at_age={
            name: rows.places
            for name, rows in (
                biology.shares | {"spawning_output": biology.spawning_output}
            ).items()
        },
        natural_mortality=biology.natural_mortality.places,
        length_mm=biology.length_mm.places,
        weight=biology.weight.places,
        initial_f=population.initial_f.places,
        recruitment_deviations=np.arange(0) if deviations is None else deviations.places,
        deviation_years=recruitment.deviation_years,
        lag_years=recruitment.lag_years,
    )


def catch_cells(
    frame: Frame, curves: Curves, weights: CatchWeights, fishing: Fishing, unit: str
) -> list[CatchCells]:
    # A fleet that only discards has no landings to report, unless it has an index or samples.
    keys = *frame.data.series, *frame.data.compositions
    catches, with_data = [], {key[0] for key in keys if key[1] != "discards"}
    for name, catch in frame.catches.items():
        stream = fishing.streams.get(name)
        if catch.kind == "landings" and not stream and name not in with_data:
            continue
        rows = stream.selectivity if stream else curves.by_year(catch.setting.at("selectivity"))
        weight, f = weights.by_year(catch, unit), stream.f.places if stream else None
        catches.append(CatchCells(catch.fleet, catch.kind, rows.places, weight.places, f))
    return catches


def series_cells(series: Series, log_variance: Array) -> SeriesCells:
    return SeriesCells(
        fleet=series.fleet,
        kind=series.kind,
        path=series.setting.path,
        data=series.data,
        given=series.given.places,
        years=series.years,
        observed=series.observed.places,
        predicted=series.predicted.places,
        log_variance=log_variance.places,
        catchability=None if series.catchability is None else series.catchability.places,
        is_fitted=series.setting.value.weight > 0,
    )


def composition_cells(one: Composition) -> CompositionCells:
    return CompositionCells(
        fleet=one.catch.fleet,
        kind=one.catch.kind,
        measure=one.measure,
        path=one.setting.path,
        likelihood=one.likelihood,
        data=one.data,
        observed=one.observed.places,
        predicted=one.predicted.places,
        is_fitted=one.is_fitted,
        noise=one.noise.places,
    )
