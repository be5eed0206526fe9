"""Deaths within a year and over a life. `mortality` is Z = M + F, per year."""

import numpy as np

from otolith.assess.compiled import Floats, allocating_kernel
from otolith.assess.dynamics.groups import Groups, Values, count_ages

# A plus group whose fish move is followed for two to the power of this many years.
_DOUBLINGS = 24


@allocating_kernel
def survival(mortality: Values, time: Values = 1.0) -> Values:
    """The share of fish that live through the fraction `time` of the year: exp(-Z t)."""
    return np.exp(mortality * -time)


@allocating_kernel
def mean_numbers(numbers: Values, mortality: Values, surviving: Values) -> Values:
    """The year's mean of the fish alive, from those of 1 January: N (1 - exp(-Z)) / Z.

    A catch is its F times these, which is Baranov's equation. `surviving` is `survival(mortality)`,
    which every caller has already.
    """
    return numbers * (1 - surviving) / mortality


@allocating_kernel
def survivorship(mortality: Values) -> Values:
    """The fish of each age that one recruit a year gives, under this `mortality` by age.

    l[a] = exp(-Σ Z) over the younger ages. The plus group is l[A] / (1 - exp(-Z[A])).
    """
    alive = np.exp(mortality - mortality.cumsum())
    alive[-1] = alive[-1] / (1 - survival(mortality[-1]))
    return alive


@allocating_kernel
def numbers_per_recruit(mortality: Values, groups: Groups | None) -> Values:
    """The fish of each class on 1 January, at equilibrium with one recruit a year in all.

    For one group it is `survivorship`. With several, a cohort is followed as it moves.
    """
    if groups is None:
        return survivorship(mortality)
    ages, surviving = len(groups.moves), survival(mortality)
    alive, cohort = surviving.copy(), groups.recruit_shares
    for age in range(ages - 1):
        alive[age::ages] = cohort
        cohort = (cohort * surviving[age::ages]) @ groups.moves[age]
    # With P a year in the plus groups, they hold the cohort times 1 + P + P² + ...
    years = (groups.moves[-1].transpose() * surviving[ages - 1 :: ages]).transpose()
    for _ in range(_DOUBLINGS):
        cohort = cohort + cohort @ years
        years = years @ years
    alive[ages - 1 :: ages] = cohort
    return alive


def spawning_per_recruit(mortality: Floats, output: Floats, time: float) -> float:
    """Σ l exp(-Z t) x over the ages of one group, with t the spawning `time` and x the `output`."""
    return float(survivorship(mortality) * survival(mortality, time) @ output)


def spawning_through_life(
    mortality: Floats, output: Floats, ages_followed: int, groups: Groups | None = None
) -> Floats:
    """What one recruit spawns at each of `ages_followed` ages, with no plus group.

    `mortality` and `output` are by class. The last age's values hold for all older ones.
    """
    ages = count_ages(mortality, groups)
    # One age more takes the plus group, and is dropped.
    held = np.arange(ages_followed + 1).clip(max=ages - 1)
    mortality, output = (one.reshape(-1, ages)[:, held] for one in (mortality, output))
    longer = groups and groups._replace(moves=groups.moves[held])
    with np.errstate(all="ignore"):
        alive = numbers_per_recruit(mortality.ravel(), longer).reshape(output.shape)
    return np.asarray((alive[:, :-1] * output[:, :-1]).sum(axis=0))
