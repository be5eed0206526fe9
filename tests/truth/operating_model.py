"""A simulated fishery whose truth is known. It shares no equation with the model's code.

From 1991 the stock is fished ever harder, and then less. One fleet has landings, a catch rate and
ages; one survey has an index and ages.
"""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import minimize_scalar

from otolith.schemas import inputs
from otolith.schemas.stock import Stock
from otolith.schemas.stock.paths import with_changes

YEARS = np.arange(1991, 2021)
AGES = np.arange(1, 13)
NATURAL_MORTALITY = 0.2
MEDIAN_R0, STEEPNESS, SIGMA = 1e6, 0.75, 0.5
MATURITY = 1 / (1 + np.exp(-1.5 * (AGES - 4.0)))
TONNES = 1e-11 * (800 * (1 - np.exp(-0.2 * (AGES + 0.5)))) ** 3
F_TREND = np.interp(YEARS, [1991, 2008, 2020], [0.03, 0.35, 0.15])
LANDINGS_CV, INDEX_CV, FISH_AGED = 0.05, 0.2, 100

FAULTS = {
    "catchability drift": "the fleet's catchability rises by 4% a year",
    "unreported catch": "half of the catch goes unreported in the last 10 years",
    "wrong selectivity": "the fleet's selectivity is a dome that falls to 0.2, fitted as flat",
}

SETTINGS = {
    "format": 2,
    "name": "simulated",
    "years": [1991, 2020],
    "ages": [1, 12],
    "natural_mortality": NATURAL_MORTALITY,
    "growth": {"linf_mm": 800, "k": 0.2},
    "length_weight": {"a": 1e-8, "b": 3},
    "spawning": {"female_maturity": MATURITY.tolist()},
    "recruitment": {"steepness": STEEPNESS, "sigma": SIGMA},
    "initial": {"f": 0},
    "fleets": {"trawl": {"index": {"measures": "weight"}}},
    "surveys": {"survey": {}},
}


@dataclass(frozen=True)
class World:
    sigma: float = SIGMA
    fish_aged: int = FISH_AGED
    # The sample size that the data give, if it is not the fish.
    trips: int | None = None
    # Between the ages of two fish from one trip.
    trip_correlation: float = 0.0
    # Without a past, the stock is unfished until 1991, and its recruits have never varied.
    has_past: bool = False


PLAIN = World()


@dataclass(frozen=True)
class Simulated:
    inputs: inputs.Inputs
    # The truth by year.
    ssb: np.ndarray
    f: np.ndarray
    fmsy: float
    # In tonnes: the landings at Fmsy in the third year after the last, after two at recent F.
    overfishing_limit: float

    @property
    def f_over_fmsy(self):
        return _recent(self.f) / self.fmsy


def assumed_stock(changes=None, world=PLAIN):
    """The stock file of an analyst who knows the true biology, and nothing of any fault."""
    known = {"recruitment.sigma": world.sigma} | ({"initial": {}} if world.has_past else {})
    return with_changes(Stock.model_validate(SETTINGS), known | (changes or {}))


def simulate(seed, fault=None, world=PLAIN):
    """One history and its data. A seed gives the same recruits and F whatever the fault."""
    assert fault is None or fault in FAULTS
    random, unseen = np.random.default_rng(seed), np.random.default_rng([seed, 1])
    f = F_TREND * random.lognormal(0, 0.15, YEARS.size)
    selectivity = _logistic(4.0, 1.5)
    if fault == "wrong selectivity":
        selectivity = selectivity * np.interp(AGES, [6, 12], [1, 0.2])
    f_at_age, mean_factor = np.outer(f, selectivity), np.exp(world.sigma**2 / 2)
    earlier_f = F_TREND[0] * selectivity * world.has_past
    first = _settled(earlier_f, mean_factor)
    if world.has_past:
        first = _history(first, [earlier_f] * 40, unseen.lognormal(0, world.sigma, 40))[-1]
    factors = random.lognormal(0, world.sigma, YEARS.size)[1:]
    factors = [*factors, *unseen.lognormal(0, world.sigma, 3)]
    whole = _history(first, [*f_at_age, *[_recent(f) * selectivity] * 2], factors)
    numbers, fmsy = whole[: YEARS.size], _fmsy(selectivity, mean_factor)

    z = f_at_age + NATURAL_MORTALITY
    caught = _caught(numbers, f_at_age)
    at_midyear = numbers * np.exp(-z / 2)
    surveyed = at_midyear * _logistic(2.0, 2.0)
    reported, catch_rate = caught @ TONNES, (at_midyear * selectivity) @ TONNES * 1e-3
    if fault == "catchability drift":
        catch_rate = catch_rate * 1.04 ** (YEARS - YEARS[0])
    if fault == "unreported catch":
        reported[-10:] /= 2

    survey_index = surveyed.sum(axis=1) * 1e-6
    landed = {"fleet": "trawl", "kind": "landings"}
    data = inputs.Inputs(
        inputs.REMOVALS.from_rows(_series(random, reported, LANDINGS_CV, unit="t_whole", **landed)),
        inputs.INDICES.from_rows(
            _series(random, catch_rate, INDEX_CV, fleet="trawl")
            + _series(random, survey_index, INDEX_CV, fleet="survey")
        ),
        inputs.COMPOSITIONS.from_rows(
            _ages(random, world, caught, **landed)
            + _ages(random, world, surveyed, fleet="survey", kind="survey")
        ),
    )
    limit = _caught(whole[-1], fmsy * selectivity) @ TONNES
    peak = selectivity.max()
    return Simulated(data, _spawning(numbers), f * peak, fmsy * peak, limit)


def _recent(f):
    return np.exp(np.log(f[-3:]).mean())


def _caught(numbers, f_at_age):
    z = f_at_age + NATURAL_MORTALITY
    return numbers * f_at_age / z * -np.expm1(-z)


def _logistic(a50, slope):
    return 1 / (1 + np.exp(slope * (a50 - AGES)))


def _spawning(numbers):
    return numbers @ (0.5 * MATURITY * TONNES)


def _a_year_older(numbers, f_at_age, recruits):
    survivors = numbers * np.exp(-NATURAL_MORTALITY - f_at_age)
    return np.array([recruits, *survivors[:-2], survivors[-2] + survivors[-1]])


def _per_recruit(f_at_age):
    survival = np.exp(-NATURAL_MORTALITY - f_at_age * np.ones(AGES.size))
    numbers = np.cumprod([1, *survival[:-1]])
    numbers[-1] /= 1 - survival[-1]
    return numbers


def _median_recruits(numbers):
    share = _spawning(numbers) / _spawning(MEDIAN_R0 * _per_recruit(0))
    return MEDIAN_R0 * 4 * STEEPNESS * share / (1 - STEEPNESS + (5 * STEEPNESS - 1) * share)


def _settled(f_at_age, mean_factor):
    """Numbers at age after enough generations at mean recruitment."""
    recruits, per_recruit = MEDIAN_R0, _per_recruit(f_at_age)
    for _ in range(40):
        recruits = _median_recruits(recruits * per_recruit) * mean_factor
    return recruits * per_recruit


def _history(first, f_at_age, recruit_factors):
    """Years by ages, to the year after the last F."""
    history = [first]
    for f, factor in zip(f_at_age, recruit_factors, strict=True):
        history.append(_a_year_older(history[-1], f, _median_recruits(history[-1]) * factor))
    return np.array(history)


def _fmsy(selectivity, mean_factor):
    def loss(f):
        return -_caught(_settled(f * selectivity, mean_factor), f * selectivity) @ TONNES

    return minimize_scalar(loss, bounds=(0.01, 1), options={"xatol": 1e-4}).x


def _series(random, true_values, cv, **labels):
    values = true_values * random.lognormal(0, np.sqrt(np.log1p(cv**2)), YEARS.size)
    pairs = zip(YEARS, values, strict=True)
    return [{"year": year, "value": value, "cv": cv, **labels} for year, value in pairs]


def _ages(random, world, fish, **labels):
    shares, aged = fish / fish.sum(axis=1, keepdims=True), world.fish_aged
    if world.trip_correlation:
        # Each trip meets its own mix of ages.
        concentration = 1 / world.trip_correlation - 1
        mixes = np.array([random.dirichlet(concentration * row, world.trips) for row in shares])
        counts = random.multinomial(aged // world.trips, mixes).sum(axis=1)
    else:
        counts = random.multinomial(aged, shares)
    labels |= {"measure": "age", "sample_size": world.trips or aged, "fish": aged}
    return [
        {"year": year, "bin": age, "proportion": count / aged, **labels}
        for year, row in zip(YEARS, counts, strict=True)
        for age, count in zip(AGES, row, strict=True)
    ]
