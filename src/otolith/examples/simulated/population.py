"""The true population. It lives by the same `dynamics` as the model that is fitted to it."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from otolith.assess.dynamics.equilibrium import Regime, equilibrium_at
from otolith.assess.dynamics.mortality import (
    mean_numbers,
    spawning_per_recruit,
    survival,
    survivorship,
)
from otolith.assess.dynamics.recruitment import BEVERTON_HOLT, coefficients, equilibrium_recruits
from otolith.assess.dynamics.trajectory import Years, through_years

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]
Flags = NDArray[np.bool_]

LAST_YEAR = 2023
AGES = np.arange(1, 13)
NATURAL_MORTALITY = 0.25
STEEPNESS = 0.75
RECRUITMENT_SD = 0.4
UNFISHED_RECRUITS = 600_000.0
"""Their mean, not their median."""
KG_PER_POUND = 0.45359237
WHOLE_PER_GUTTED = 1.1

LENGTH_MM: Floats = 900 * (1 - np.exp(-0.22 * (AGES + 0.5 + 0.5)))
LENGTH_CV = 0.09
KG_PER_CUBIC_MM = 1.2e-8
WEIGHT_KG: Floats = KG_PER_CUBIC_MM * LENGTH_MM**3


def logistic(a50: float, slope: float) -> Floats:
    return np.asarray(1 / (1 + np.exp(-slope * (AGES - a50))))


MATURITY = logistic(3.5, 1.5).round(3)
_SPAWNING_KG = 0.5 * MATURITY * WEIGHT_KG
_UNFISHED_KG_PER_RECRUIT = spawning_per_recruit(
    np.full(len(AGES), NATURAL_MORTALITY), _SPAWNING_KG, 0.0
)
_BIAS = float(np.exp(RECRUITMENT_SD**2 / 2))
SURVEY_SELECTIVITY = logistic(2.0, 2.0)
_UNDERSIZED = np.array([1, 0.8, 0.3, 0.05, 0, 0, 0, 0, 0, 0, 0, 0])


@dataclass(frozen=True)
class Fishery:
    """One fleet's landings or its dead discards."""

    selectivity: Floats
    peak_f: float
    mortality: float = 1.0
    """The share of the fish caught that die."""


FISHERIES = {
    ("handline", "landings"): Fishery(logistic(4.0, 1.8), 0.20),
    ("longline", "landings"): Fishery(logistic(6.0, 1.2), 0.10),
    ("headboat", "landings"): Fishery(logistic(3.0, 2.0), 0.04),
    ("recreational", "landings"): Fishery(logistic(3.0, 2.0), 0.14),
    ("handline", "discards"): Fishery(_UNDERSIZED, 0.012, mortality=0.4),
    ("headboat", "discards"): Fishery(_UNDERSIZED, 0.004, mortality=0.2),
    ("recreational", "discards"): Fishery(_UNDERSIZED, 0.024, mortality=0.2),
}


@dataclass(frozen=True)
class TruePopulation:
    years: Integers
    numbers: Floats
    """At the start of each year, by age."""
    effort: dict[str, Floats]
    """Each fleet's in each year, as a share of its peak."""

    def f_at_age(self, fleet: str, kind: str) -> Floats:
        return _f_at_age(self.effort, fleet, kind)

    @property
    def total_f(self) -> Floats:
        return _total_f(self.effort)

    @property
    def spawning_kg(self) -> Floats:
        return np.asarray(self.numbers @ _SPAWNING_KG)

    @property
    def seen_by_survey(self) -> Floats:
        """Fish at mid-year, by year and age, as the survey's gear selects them."""
        survivors = self.numbers * survival(NATURAL_MORTALITY + self.total_f, 0.5)
        return np.asarray(survivors * SURVEY_SELECTIVITY)

    def caught(self, fleet: str, kind: str) -> Floats:
        """Fish landed, or released whether they live or die, by year and age."""
        mortality = NATURAL_MORTALITY + self.total_f
        exposed = mean_numbers(self.numbers, mortality, survival(mortality))
        killed = self.f_at_age(fleet, kind) * exposed
        return np.asarray(killed / FISHERIES[fleet, kind].mortality)


def simulate_population(years: int, random: np.random.Generator) -> TruePopulation:
    effort = {
        fleet: _effort(years, random) for fleet in dict.fromkeys(name for name, _ in FISHERIES)
    }
    total_f = _total_f(effort)
    deviations = random.normal(0, RECRUITMENT_SD, years - 1)
    deviations -= deviations.mean() + RECRUITMENT_SD**2 / 2
    regime, mortality = _regime(total_f[0], np.zeros(len(AGES))), NATURAL_MORTALITY + total_f
    first_numbers = survivorship(mortality[0]) * equilibrium_at(regime, 1.0).recruits
    alpha, beta = coefficients(BEVERTON_HOLT, regime.r0, STEEPNESS, _UNFISHED_KG_PER_RECRUIT)
    drivers = Years(
        mortality=mortality,
        surviving=survival(mortality),
        spawning_per_fish=np.broadcast_to(_SPAWNING_KG, mortality.shape),
        curve=BEVERTON_HOLT,
        alpha=alpha * _BIAS * np.exp([*deviations, 0.0]),
        beta=beta,
        lag_years=1,
    )
    numbers = through_years(first_numbers, drivers)[0][:-1]
    return TruePopulation(np.arange(LAST_YEAR - years + 1, LAST_YEAR + 1), numbers, effort)


@dataclass(frozen=True)
class Benchmarks:
    fmsy: float
    msy_kg: float
    ssb_msy_kg: float


def benchmarks(population: TruePopulation) -> Benchmarks:
    """By a search over F, with each fleet at its geometric mean effort of the last three years."""
    recent = {
        fleet: np.exp(np.log(effort[-3:]).mean(keepdims=True))
        for fleet, effort in population.effort.items()
    }
    total = _total_f(recent)[0]
    landed = np.sum([_f_at_age(recent, *key)[0] for key in FISHERIES if key[1] == "landings"], 0)
    regime = _regime(landed / total.max(), (total - landed) / total.max())

    def at(f: float) -> Benchmarks:
        from_one = equilibrium_at(regime, f)
        return Benchmarks(
            f, from_one.recruits * from_one.landings, from_one.recruits * from_one.spawning
        )

    return max((at(step / 1000) for step in range(1, 600)), key=lambda each: each.msy_kg)


def _effort(years: int, random: np.random.Generator) -> Floats:
    """Steady for three years, as it was before them; then a rise, and a cut by managers."""
    later = np.interp(np.linspace(0, 1, years - 3), [0, 0.55, 1], [0.25, 1, 0.4])
    return np.concatenate([[0.2] * 3, later * random.lognormal(0, 0.1, years - 3)])


def _f_at_age(effort: dict[str, Floats], fleet: str, kind: str) -> Floats:
    fishery = FISHERIES[fleet, kind]
    return np.outer(fishery.peak_f * effort[fleet], fishery.selectivity)


def _total_f(effort: dict[str, Floats]) -> Floats:
    return np.asarray(sum(_f_at_age(effort, *key) for key in FISHERIES))


def _regime(landed_f: Floats, discarded_f: Floats) -> Regime:
    """The curve's median has the steepness, and its mean passes through the unfished stock."""
    mean_over_r0 = equilibrium_recruits(BEVERTON_HOLT, 1.0, STEEPNESS, _BIAS, spr=1.0)
    return Regime(
        natural_mortality=np.full(len(AGES), NATURAL_MORTALITY),
        spawning_output=_SPAWNING_KG,
        weight=WEIGHT_KG,
        landings_selectivity=landed_f,
        discards_selectivity=discarded_f,
        landings_weight=WEIGHT_KG,
        discards_weight=WEIGHT_KG,
        spawning_time=0.0,
        r0=UNFISHED_RECRUITS / mean_over_r0,
        steepness=STEEPNESS,
        bias=_BIAS,
        unfished_spawning_per_recruit=_UNFISHED_KG_PER_RECRUIT,
        curve=BEVERTON_HOLT,
    )
