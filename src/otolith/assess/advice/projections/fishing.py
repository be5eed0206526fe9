"""One year of fishing on many paths at once. Arrays are draws by fits, after any axis of ages."""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from otolith.assess.advice.projections.mixes import Mix
from otolith.assess.compiled import Floats
from otolith.assess.dynamics.equilibrium import Regime

# Of landings and of shares, as a fraction of what is asked.
TOLERANCE = 1e-8
_MOST_STEPS = 60


def _sum_over_ages(numbers: Floats, per_fish: Floats) -> Floats:
    return np.asarray(np.einsum("a...,a...->...", numbers, per_fish))


class FishedYear:
    """What a full F does to the numbers of 1 January. Each result is worked out when first read.

    `own_recruits` is for a stock whose recruits come from the same year's spawning.
    """

    def __init__(
        self,
        regime: Regime,
        numbers: Floats,
        mix: Mix,
        f: Floats,
        own_recruits: Callable[[Floats], Floats] | None = None,
    ) -> None:
        self._regime, self.numbers, self.mix, self.f = regime, numbers, mix, f
        self._minus_mortality = -f * mix.total
        self._minus_mortality -= regime.natural_mortality[:, None]
        self._survival = np.exp(self._minus_mortality)
        if own_recruits:
            self.numbers = numbers.copy()
            self.numbers[0] = own_recruits(self.ssb)

    @cached_property
    def ssb(self) -> Floats:
        per_fish = self._regime.spawning_output[:, None]
        if np.any(self._regime.spawning_time):
            per_fish = per_fish * np.exp(self._regime.spawning_time * self._minus_mortality)
        return _sum_over_ages(self.numbers, per_fish)

    @property
    def biomass(self) -> Floats:
        return _sum_over_ages(self.numbers, self._regime.weight[:, None])

    @property
    def recruits(self) -> Floats:
        return np.asarray(self.numbers[0])

    @cached_property
    def mean_numbers(self) -> Floats:
        """Baranov's equation: a catch is its F at age times these."""
        return np.asarray(self.numbers * ((self._survival - 1) / self._minus_mortality))

    def landed_per_f(self, in_fish: bool) -> Floats:
        per_fish = self.mix.landed if in_fish else self.mix.landed_weight
        return _sum_over_ages(self.mean_numbers, per_fish)

    @cached_property
    def landings(self) -> Floats:
        return self.f * self.landed_per_f(in_fish=False)

    @cached_property
    def landed_fish(self) -> Floats:
        return self.f * self.landed_per_f(in_fish=True)

    @property
    def dead_discards(self) -> Floats:
        per_fish = self.mix.discarded * self.mix.discards_weight
        return self.f * _sum_over_ages(self.mean_numbers, per_fish)

    @property
    def discarded_fish(self) -> Floats:
        return self.f * _sum_over_ages(self.mean_numbers, self.mix.discarded)

    def survivors(self) -> Floats:
        """Next year's numbers, with none yet at the first age."""
        later = np.empty_like(self.numbers)
        later[0] = 0.0
        np.multiply(self.numbers[:-1], self._survival[:-1], out=later[1:])
        later[-1] += self.numbers[-1] * self._survival[-1]
        return later


def take_landings(
    fished_at: Callable[[Floats], FishedYear], asked: Floats, in_fish: bool, max_f: float
) -> FishedYear:
    """The year in which each path lands what is asked, or all that it can at `max_f`.

    F over landings is nearly a straight line in F, so each step solves on the line through the
    last two trials. That takes three or four steps where a secant on landings takes ten.
    """
    f = np.full((1, 1), max_f)
    cost = 1 / fished_at(f).landed_per_f(in_fish)
    is_capped = asked * cost >= max_f
    # Landings that do not exist must not pass for none.
    trial = np.where(np.isnan(asked), np.nan, np.zeros((1, 1)))
    for _ in range(_MOST_STEPS):
        year = fished_at(trial)
        trial_cost = 1 / year.landed_per_f(in_fish)
        is_open = np.where(
            is_capped, trial < max_f, abs(trial - asked * trial_cost) > TOLERANCE * trial
        )
        if not is_open.any():
            break
        slope = (trial_cost - cost) / (trial - f)
        on_line = asked * (trial_cost - slope * trial) / (1 - asked * slope)
        # A line can miss where ages differ widely in F. Plain iteration is slow, but never does.
        step = np.where((on_line > 0) & (on_line < max_f), on_line, asked * trial_cost)
        f, cost = trial, trial_cost
        trial = np.where(is_capped, max_f, np.where(is_open, step, trial))
    return year


def share_landings(
    fish: Callable[[Mix], FishedYear], current: Mix, members: Floats, shares: Floats
) -> FishedYear:
    """The year that `fish` gives once each sector lands its share of the weight.

    `members` is sectors by fleets, with ones and zeros. Within a sector, fleets keep their current
    proportions of F.
    """
    per_fish = np.einsum("sk,ka...->sa...", members, current.landed_by_fleet)
    per_fish *= current.landings_weight
    has_no_sector = (1 - members.sum(axis=0))[:, None, None]
    year, effort = fish(current), np.ones((len(shares), 1, 1))
    for _ in range(_MOST_STEPS):
        at_current = np.einsum("a...,sa...->s...", year.mean_numbers, per_fish)
        needed = shares[:, None, None] * at_current.sum(axis=0) / at_current
        if not (abs(needed - effort) > TOLERANCE * needed).any():
            break
        effort = needed
        by_fleet = np.einsum("sk,s...->k...", members, effort) + has_no_sector
        year = fish(current.with_effort(by_fleet))
    return year
