"""One year of fishing on many paths at once. Arrays are draws by fits, after any classes."""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from otolith.assess.advice.projections.mixes import Mix
from otolith.assess.compiled import Floats
from otolith.assess.dynamics.equilibrium import Regime
from otolith.assess.dynamics.solving import TOLERANCE, solve_f
from otolith.assess.dynamics.year import LifeCycle, Population, Year, sum_over_classes

_MOST_STEPS = 60


class FishedYear(Year):
    """A year at the full F `f`, which the `mix` shares out: Z = M + f (landed + discarded)."""

    def __init__(
        self, regime: Regime, life: LifeCycle, population: Population, mix: Mix, f: Floats
    ) -> None:
        self._regime, self.mix, self.f = regime, mix, f
        mortality = f * mix.total
        mortality += regime.natural_mortality[:, None]
        super().__init__(population, mortality, life)

    @property
    def biomass(self) -> Floats:
        return np.asarray(sum_over_classes(self.numbers, self._regime.weight[:, None]))

    def landed_per_f(self, in_fish: bool) -> Floats:
        """Landings in fish or in weight, over the full F."""
        return np.asarray(self.catch(self.mix.landed if in_fish else self.mix.landed_weight))

    @cached_property
    def landings(self) -> Floats:
        return self.f * self.landed_per_f(in_fish=False)

    @cached_property
    def landed_fish(self) -> Floats:
        return self.f * self.landed_per_f(in_fish=True)

    @property
    def dead_discards(self) -> Floats:
        return np.asarray(self.f * self.catch(self.mix.discarded * self.mix.discards_weight))

    @property
    def discarded_fish(self) -> Floats:
        return np.asarray(self.f * self.catch(self.mix.discarded))


def take_landings(
    fished_at: Callable[[Floats], FishedYear], asked: Floats, in_fish: bool, max_f: float
) -> FishedYear:
    """The year in which each path lands what is `asked`, or all that it can at `max_f`."""
    year: FishedYear

    def landed_per_f(f: Floats) -> Floats:
        nonlocal year
        year = fished_at(f)
        return year.landed_per_f(in_fish)

    solve_f(landed_per_f, np.atleast_2d(asked), max_f)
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
