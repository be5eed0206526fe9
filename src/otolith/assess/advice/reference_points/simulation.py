"""MSY by simulation: the best median yield of populations with random recruitment."""

import math
from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize_scalar

from otolith.assess.compiled import Floats
from otolith.assess.dynamics.equilibrium import (
    Regime,
    f_at_msy,
    median_recruits,
    per_recruit,
    total_mortality,
)
from otolith.assess.dynamics.groups import count_ages
from otolith.assess.dynamics.mortality import mean_numbers, numbers_per_recruit, survival
from otolith.assess.dynamics.recruitment import (
    log_mean_multiplier,
    standard_deviates,
)
from otolith.assess.dynamics.year import LifeCycle, Population, Year
from otolith.schemas.stock.reference_points import SimulatedMsy

_RANDOM_STREAM = 10
# Yield is flat near its peak, so Monte Carlo error swamps anything finer than this share of F.
_F_PRECISION = 0.005
# The peak is sought within this factor of the analytic Fmsy.
_SEARCHED_FACTOR = 2.0


class Sustained(NamedTuple):
    """What a stock gives year after year under one F."""

    recruits: float
    ssb: float
    biomass: float
    landings: float
    landed_fish: float
    dead_discards: float
    discarded_fish: float


class Simulation:
    """Populations that meet the same deviations at every F, so that yields compare smoothly."""

    def __init__(
        self, regime: Regime, lag_years: int, sigma: float, settings: SimulatedMsy, seed: int
    ) -> None:
        self._regime, self._lag_years = regime, lag_years
        sigma = settings.sigma or sigma
        random = np.random.default_rng([seed, _RANDOM_STREAM])
        shape = settings.years, settings.populations
        deviations = sigma * standard_deviates(random, shape, settings.truncate_sd)
        if regime.bias != 1:
            deviations -= log_mean_multiplier(sigma, settings.truncate_sd)
        self._multipliers = regime.bias * np.exp(deviations)

    def sustained(self, f: float) -> Sustained:
        """The median over populations."""
        return Sustained._make(np.median(self.by_population(f), axis=-1).tolist())

    def by_population(self, f: float) -> Floats:
        """The fields of `Sustained` by populations: medians over the second half of the years."""
        by_year = self._by_year(f)
        return np.asarray(np.median(by_year[len(by_year) // 2 :], axis=0))

    def f_at_msy(self, max_f: float) -> float:
        """NaN where there is no analytic Fmsy, or no peak near it."""
        analytic = f_at_msy(self._regime, max_f)
        if math.isnan(analytic):
            return analytic
        low, high = analytic / _SEARCHED_FACTOR, min(analytic * _SEARCHED_FACTOR, max_f)
        precision = analytic * _F_PRECISION
        best = minimize_scalar(
            lambda f: -self.sustained(f).landings, bounds=(low, high), options={"xatol": precision}
        ).x
        return float(best) if low + 2 * precision < best < high - 2 * precision else math.nan

    def _by_year(self, f: float) -> Floats:
        """Years by the fields of `Sustained` by populations, from the equilibrium at this F."""
        regime, (years, populations) = self._regime, self._multipliers.shape
        mortality, from_one = total_mortality(regime, f), per_recruit(regime, f)
        per_fish = _per_fish(regime, f)
        life = LifeCycle(
            per_fish[Sustained._fields.index("ssb"), :, None],
            0.0,
            lambda year, ssb: median_recruits(regime, ssb) * self._multipliers[year],
            regime.groups and regime.groups.broadcasting(-1),
        )
        numbers = numbers_per_recruit(mortality, regime.groups) * from_one.recruits
        ssb = (np.full(populations, from_one.recruits * from_one.spawning),) * self._lag_years
        population = Population.recruited(0, np.outer(numbers, np.ones(populations)), ssb, life)
        by_year = np.empty((years, len(per_fish), populations))
        for row in by_year:
            year = Year(population, mortality[:, None], life)
            np.matmul(per_fish, year.numbers, out=row)
            if population.year + 1 < years:
                population = year.next_population()
        return by_year


def _per_fish(regime: Regime, f: float) -> Floats:
    """What one fish of each class on 1 January adds to each field of `Sustained`."""
    mortality = total_mortality(regime, f)
    exposed = f * mean_numbers(1.0, mortality, survival(mortality))
    landed, discarded = exposed * regime.landings_selectivity, exposed * regime.discards_selectivity
    per_fish = [
        np.arange(mortality.size) % count_ages(mortality, regime.groups) == 0,
        regime.spawning_output * survival(mortality, regime.spawning_time),
        regime.weight,
        landed * regime.landings_weight,
        landed,
        discarded * regime.discards_weight,
        discarded,
    ]
    return np.array(per_fish)
