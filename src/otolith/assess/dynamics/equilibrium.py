"""The stock at equilibrium under a constant F, and the F values that define reference points."""

import math
from typing import NamedTuple

from otolith.assess.compiled import Floats, allocating_kernel, entry_point
from otolith.assess.dynamics.groups import Groups, Values
from otolith.assess.dynamics.mortality import mean_numbers, numbers_per_recruit, survival
from otolith.assess.dynamics.polishing import SPACING, to_vertex
from otolith.assess.dynamics.recruitment import (
    coefficients,
    equilibrium_recruits,
    recruits_on_curve,
)

# Yield can have more than one peak, so it is scanned before the best one is narrowed down.
_SCANNED_POINTS = 40
_F_TOLERANCE = 1e-8
_SLOPE_STEP = 1e-7
_GOLDEN = (math.sqrt(5) - 1) / 2


class Regime(NamedTuple):
    """Biology and fishing that stay as they are. Arrays are by class."""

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
    # A `StockRecruit`.
    curve: int
    groups: Groups | None = None


class PerRecruit(NamedTuple):
    """What one recruit a year gives. `recruits` is how many the stock then sustains."""

    recruits: float
    spawning: float
    biomass: float
    landings: float
    landed_fish: float
    dead_discards: float
    discarded_fish: float


def median_recruits(regime: Regime, ssb: Values) -> Values:
    """The regime's curve at `ssb`. Its numbers may be arrays, with a value for each fit."""
    unfished = regime.unfished_spawning_per_recruit
    alpha, beta = coefficients(regime.curve, regime.r0, regime.steepness, unfished)
    return recruits_on_curve(regime.curve, alpha, beta, ssb)


@allocating_kernel
def total_mortality(regime: Regime, f: float) -> Floats:
    """Z by class, at the full F `f`."""
    mortality = regime.natural_mortality.copy()
    for i in range(mortality.size):
        mortality[i] += f * (regime.landings_selectivity[i] + regime.discards_selectivity[i])
    return mortality


@allocating_kernel
def equilibrium_at(regime: Regime, f: float) -> PerRecruit:
    """What one recruit a year gives at the full F `f`, and how many recruits that sustains.

    Each is a sum over `numbers_per_recruit`. A stock that cannot replace itself has no recruits.
    """
    mortality = total_mortality(regime, f)
    alive = numbers_per_recruit(mortality, regime.groups)
    spawning = biomass = landings = landed_fish = dead_discards = discarded_fish = 0.0
    for i in range(alive.size):
        z = mortality[i]
        killed_per_selectivity = f * mean_numbers(alive[i], z, survival(z))
        landed = killed_per_selectivity * regime.landings_selectivity[i]
        discarded = killed_per_selectivity * regime.discards_selectivity[i]
        spawning += alive[i] * survival(z, regime.spawning_time) * regime.spawning_output[i]
        biomass += alive[i] * regime.weight[i]
        landed_fish += landed
        landings += landed * regime.landings_weight[i]
        discarded_fish += discarded
        dead_discards += discarded * regime.discards_weight[i]
    spr = spawning / regime.unfished_spawning_per_recruit
    recruits = equilibrium_recruits(regime.curve, regime.r0, regime.steepness, regime.bias, spr)
    return PerRecruit(
        max(recruits, 0.0), spawning, biomass, landings, landed_fish, dead_discards, discarded_fish
    )


@allocating_kernel
def _sustained_yield(regime: Regime, f: float) -> float:
    from_one = equilibrium_at(regime, f)
    return from_one.recruits * from_one.landings


@entry_point
def per_recruit(regime: Regime, f: float) -> PerRecruit:
    """`equilibrium_at`, compiled."""
    return equilibrium_at(regime, f)


@entry_point
def f_at_msy(regime: Regime, max_f: float) -> float:
    """The F that lands most weight, by a scan, a golden-section search and a parabola.

    NaN if yield still rises at `max_f`, or is never above zero.
    """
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
    if high >= max_f:
        return math.nan
    f = (low + high) / 2
    step = SPACING * f
    below, above = _sustained_yield(regime, f - step), _sustained_yield(regime, f + step)
    return f + step * to_vertex(below, _sustained_yield(regime, f), above)


@entry_point
def f_at_spr(regime: Regime, spr: float, max_f: float) -> float:
    """The F that leaves the spawning potential ratio `spr`, by bisection and a secant.

    NaN if even `max_f` leaves more.
    """
    target = spr * regime.unfished_spawning_per_recruit
    low, high = 0.0, max_f
    while high - low > _F_TOLERANCE:
        middle = (low + high) / 2
        if equilibrium_at(regime, middle).spawning > target:
            low = middle
        else:
            high = middle
    if high >= max_f:
        return math.nan
    # The middle of the bracket would move in jumps, as `polishing` explains.
    at_low, at_high = equilibrium_at(regime, low).spawning, equilibrium_at(regime, high).spawning
    share = (at_low - target) / (at_low - at_high)
    return low + (high - low) * (share if 0 <= share <= 1 else 0.5)


@entry_point
def f_at_tenth_of_slope(regime: Regime, max_f: float) -> float:
    """F0.1, where yield per recruit rises a tenth as fast as at F = 0. NaN if above `max_f`."""
    least_gain = 0.1 * equilibrium_at(regime, _SLOPE_STEP).landings
    low, high = 0.0, max_f
    while high - low > _F_TOLERANCE:
        middle = (low + high) / 2
        gain = equilibrium_at(regime, middle + _SLOPE_STEP).landings
        if gain - equilibrium_at(regime, middle).landings > least_gain:
            low = middle
        else:
            high = middle
    return (low + high) / 2 if high < max_f else math.nan
