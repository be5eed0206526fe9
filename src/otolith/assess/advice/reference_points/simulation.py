"""MSY by simulation: the best median yield of populations with random recruitment."""

import math
from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize_scalar

from otolith.assess.compiled import Floats
from otolith.assess.dynamics.equilibrium import Regime, f_at_msy, per_recruit
from otolith.assess.dynamics.recruitment import (
    log_mean_multiplier,
    median_recruits,
    standard_deviates,
)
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
        survival, per_fish = _survival_and_output(regime, f)
        equilibrium = per_recruit(regime, f)
        numbers = np.outer(
            numbers_per_recruit(regime, f) * equilibrium.recruits, np.ones(populations)
        )
        ssb = [np.full(populations, equilibrium.recruits * equilibrium.spawning)] * self._lag_years

        by_year = np.empty((years, len(per_fish), populations))
        for year in range(years):
            alive = numbers * survival[:, None]
            numbers[1:] = alive[:-1]
            numbers[-1] += alive[-1]
            # With no lag, the first age does not spawn.
            parents = ssb[-self._lag_years] if self._lag_years else per_fish[1, 1:] @ numbers[1:]
            numbers[0] = median_recruits(regime, parents) * self._multipliers[year]
            by_year[year] = per_fish @ numbers
            ssb.append(by_year[year, 1])
        return by_year


def numbers_per_recruit(regime: Regime, f: float) -> Floats:
    """By age, on 1 January, at equilibrium."""
    survival = _survival_and_output(regime, f)[0]
    survivors = np.concatenate(([1.0], survival[:-1].cumprod()))
    survivors[-1] /= 1 - survival[-1]
    return survivors


def _survival_and_output(regime: Regime, f: float) -> tuple[Floats, Floats]:
    """Survival at age, and what one fish of each age adds to each field of `Sustained`."""
    landed, discarded = f * regime.landings_selectivity, f * regime.discards_selectivity
    mortality = regime.natural_mortality + landed + discarded
    mean_alive = -np.expm1(-mortality) / mortality
    per_fish = [
        np.arange(mortality.size) == 0,
        regime.spawning_output * np.exp(-regime.spawning_time * mortality),
        regime.weight,
        mean_alive * landed * regime.landings_weight,
        mean_alive * landed,
        mean_alive * discarded * regime.discards_weight,
        mean_alive * discarded,
    ]
    return np.exp(-mortality), np.array(per_fish)
