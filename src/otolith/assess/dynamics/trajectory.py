"""A population through many years whose mortality is known."""

from typing import NamedTuple

import numpy as np

from otolith.assess.autodiff import functions as fn
from otolith.assess.autodiff.engine.fused_years import StockRecruit
from otolith.assess.autodiff.graph import Array
from otolith.assess.dynamics.groups import Groups, Values, add_recruits, recruits_among
from otolith.assess.dynamics.recruitment import recruits_on_curve
from otolith.assess.dynamics.year import LifeCycle, Population, Year, sum_over_classes


class Years(NamedTuple):
    """What drives each year. Matrices are years by classes."""

    mortality: Values
    # `survival(mortality)`.
    surviving: Values
    # The spawning output of one fish alive on 1 January, less its chance of dying before it spawns.
    spawning_per_fish: Values
    curve: int
    # The curve's coefficients, for each year after the first and one more. Alpha holds that year's
    # deviation.
    alpha: Values
    beta: Values
    # From spawning to recruitment. With none, the first age must not spawn.
    lag_years: int
    groups: Groups | None = None


def through_years(first_numbers: Values, years: Years) -> tuple[Values, Values]:
    """Numbers by class in every year and one more, and spawning output in every year.

    It is `Year` after `Year`, from `first_numbers`. Recruits whose parents spawned outside these
    years take the nearest year's spawning. A recorded model of one group takes the engine's fast
    path, which gives the same in one step.
    """
    if years.groups is not None or not isinstance(years.surviving, Array):
        return year_by_year(first_numbers, years)
    graph, count = years.surviving.graph, len(years.surviving)
    return fn.fused_years(
        first_numbers,
        years.surviving,
        years.spawning_per_fish,
        graph.array(years.alpha).broadcast_to(count),
        graph.array(years.beta).broadcast_to(count),
        StockRecruit(years.curve),
        years.lag_years,
    )


def year_by_year(first_numbers: Values, years: Years) -> tuple[Values, Values]:
    """`through_years`, without the fast path."""
    alpha, beta = (one * np.ones(len(years.mortality)) for one in (years.alpha, years.beta))

    def recruits(year: int, ssb: Values) -> Values:
        if year == 0:
            return recruits_among(first_numbers, years.groups)
        return recruits_on_curve(years.curve, alpha[year - 1], beta[year - 1], ssb)

    first_ssb = sum_over_classes(first_numbers, years.spawning_per_fish[0])
    population = Population(0, first_numbers, (first_ssb,) * years.lag_years)
    numbers, ssb = [], []
    for mortality, per_fish in zip(years.mortality, years.spawning_per_fish, strict=True):
        year = Year(population, mortality, LifeCycle(per_fish, 0.0, recruits, years.groups))
        numbers.append(year.numbers)
        ssb.append(year.ssb)
        population = year.next_population()
    if not years.lag_years:
        add_recruits(population.numbers, recruits(population.year, ssb[-1]), years.groups)
    numbers.append(population.numbers)
    if isinstance(first_ssb, Array):
        return fn.stack_rows(numbers), fn.concatenate(ssb)
    return np.array(numbers), np.array(ssb)
