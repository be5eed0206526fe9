"""The stock at equilibrium under a constant F, and the F values that define reference points."""

import math
from typing import NamedTuple

from otolith.assess.compiled import Floats, entry_point, kernel

# The values of `Regime.curve`.
BEVERTON_HOLT, RICKER, MEAN = 0, 1, 2

# Yield can have more than one peak, so it is scanned before the best one is narrowed down.
_SCANNED_POINTS = 40
_F_TOLERANCE = 1e-8
_SLOPE_STEP = 1e-7
_GOLDEN = (math.sqrt(5) - 1) / 2


class Regime(NamedTuple):
    """Biology and fishing that stay as they are. Arrays are by age."""

    natural_mortality: Floats
    spawning_output: Floats
    weight: Floats
    # F at age for a full F of one.
    landings_selectivity: Floats
    discards_selectivity: Floats
    landings_weight: Floats
    discards_weight: Floats
    spawning_time: float
    r0: float
    steepness: float
    bias: float
    unfished_spawning_per_recruit: float
    curve: int


class PerRecruit(NamedTuple):
    """What one recruit a year gives. `recruits` is how many the stock then sustains."""

    recruits: float
    spawning: float
    biomass: float
    landings: float
    landed_fish: float
    dead_discards: float
    discarded_fish: float


@kernel
def _sustained_recruits(regime: Regime, spr: float) -> float:
    h = regime.steepness
    if regime.curve == BEVERTON_HOLT:
        return max(regime.r0 * (4 * h * regime.bias - (1 - h) / spr) / (5 * h - 1), 0.0)
    if regime.curve == RICKER:
        return max(regime.r0 * (1 + math.log(regime.bias * spr) / h) / spr, 0.0)
    return regime.r0 * regime.bias


@kernel
def _per_recruit(regime: Regime, f: float) -> PerRecruit:
    alive, ages = 1.0, regime.natural_mortality.size
    spawning = biomass = landings = landed_fish = dead_discards = discarded_fish = 0.0
    for age in range(ages):
        f_landed = f * regime.landings_selectivity[age]
        f_discarded = f * regime.discards_selectivity[age]
        mortality = regime.natural_mortality[age] + f_landed + f_discarded
        survival = math.exp(-mortality)
        if age == ages - 1:
            alive /= 1 - survival
        mean_alive = alive * (1 - survival) / mortality
        spawners = alive * math.exp(-regime.spawning_time * mortality)
        spawning += spawners * regime.spawning_output[age]
        biomass += alive * regime.weight[age]
        landed_fish += mean_alive * f_landed
        landings += mean_alive * f_landed * regime.landings_weight[age]
        discarded_fish += mean_alive * f_discarded
        dead_discards += mean_alive * f_discarded * regime.discards_weight[age]
        alive *= survival
    recruits = _sustained_recruits(regime, spawning / regime.unfished_spawning_per_recruit)
    return PerRecruit(
        recruits, spawning, biomass, landings, landed_fish, dead_discards, discarded_fish
    )


@kernel
def _sustained_yield(regime: Regime, f: float) -> float:
    state = _per_recruit(regime, f)
    return state.recruits * state.landings


@entry_point
def per_recruit(regime: Regime, f: float) -> PerRecruit:
    return _per_recruit(regime, f)


@entry_point
def f_at_msy(regime: Regime, max_f: float) -> float:
    """The F that lands most weight. NaN if yield still rises at `max_f`, or is never above zero."""
    best_point, best_yield = 0, 0.0
    for point in range(1, _SCANNED_POINTS + 1):
        landed = _sustained_yield(regime, max_f * (point / _SCANNED_POINTS) ** 3)
        if landed > best_yield:
            best_point, best_yield = point, landed
    if best_point == 0:
        return math.nan

    low = max_f * ((best_point - 1) / _SCANNED_POINTS) ** 3
    high = max_f * (min(best_point + 1, _SCANNED_POINTS) / _SCANNED_POINTS) ** 3
    left, right = high - _GOLDEN * (high - low), low + _GOLDEN * (high - low)
    left_yield, right_yield = _sustained_yield(regime, left), _sustained_yield(regime, right)
    while high - low > _F_TOLERANCE:
        if left_yield >= right_yield:
            high, right, right_yield = right, left, left_yield
            left = high - _GOLDEN * (high - low)
            left_yield = _sustained_yield(regime, left)
        else:
            low, left, left_yield = left, right, right_yield
            right = low + _GOLDEN * (high - low)
            right_yield = _sustained_yield(regime, right)
    return (low + high) / 2 if high < max_f else math.nan


@entry_point
def f_at_spr(regime: Regime, spr: float, max_f: float) -> float:
    """The F that leaves this spawning potential ratio. NaN if even `max_f` leaves more."""
    target = spr * regime.unfished_spawning_per_recruit
    low, high = 0.0, max_f
    while high - low > _F_TOLERANCE:
        middle = (low + high) / 2
        if _per_recruit(regime, middle).spawning > target:
            low = middle
        else:
            high = middle
    return (low + high) / 2 if high < max_f else math.nan


@entry_point
def f_at_tenth_of_slope(regime: Regime, max_f: float) -> float:
    """F0.1, where yield per recruit rises a tenth as fast as at F = 0. NaN if above `max_f`."""
    least_gain = 0.1 * _per_recruit(regime, _SLOPE_STEP).landings
    low, high = 0.0, max_f
    while high - low > _F_TOLERANCE:
        middle = (low + high) / 2
        gain = _per_recruit(regime, middle + _SLOPE_STEP).landings
        if gain - _per_recruit(regime, middle).landings > least_gain:
            low = middle
        else:
            high = middle
    return (low + high) / 2 if high < max_f else math.nan
