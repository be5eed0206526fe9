"""A simulated fishery whose truth is known. It shares no equation with the model's code.

The stock is unfished until 1991, then fished ever harder, and then less. One fleet has landings, a
catch rate and ages; one survey has an index and ages.
"""

from dataclasses import dataclass

import numpy as np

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
    "name": "simulated",
    "years": [1991, 2020],
    "ages": [1, 12],
    "natural_mortality": NATURAL_MORTALITY,
    "growth": {"linf_mm": 800, "k": 0.2},
    "length_weight": {"a": 1e-8, "b": 3},
    "spawning": {"female_maturity": MATURITY.tolist()},
    "recruitment": {"steepness": STEEPNESS, "sigma": SIGMA, "deviations": {"sum_to_zero": False}},
    "initial": {"f": 0},
    "fleets": {"trawl": {"index": {"measures": "weight"}}},
    "surveys": {"survey": {}},
    "ensemble": {"scouts": 0},
}


@dataclass(frozen=True)
class Simulated:
    inputs: inputs.Inputs
    # The truth by year.
    ssb: np.ndarray
    f: np.ndarray


def assumed_stock(changes=None):
    """The stock file of an analyst who knows the true biology, and nothing of any fault."""
    return with_changes(Stock.model_validate(SETTINGS), changes or {})


def simulate(seed, fault=None):
    """One history and its data. A seed gives the same recruits and F whatever the fault."""
    assert fault is None or fault in FAULTS
    random = np.random.default_rng(seed)
    f = F_TREND * random.lognormal(0, 0.15, YEARS.size)
    selectivity = _logistic(4.0, 1.5)
    if fault == "wrong selectivity":
        selectivity = selectivity * np.interp(AGES, [6, 12], [1, 0.2])
    f_at_age = np.outer(f, selectivity)
    numbers = _numbers(f_at_age, random.lognormal(0, SIGMA, YEARS.size))

    z = f_at_age + NATURAL_MORTALITY
    caught = numbers * f_at_age / z * -np.expm1(-z)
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
            _ages(random, caught, **landed) + _ages(random, surveyed, fleet="survey", kind="survey")
        ),
    )
    return Simulated(data, _spawning(numbers), f_at_age.max(axis=1))


def _logistic(a50, slope):
    return 1 / (1 + np.exp(slope * (a50 - AGES)))


def _spawning(numbers):
    return numbers @ (0.5 * MATURITY * TONNES)


def _a_year_older(numbers, f_at_age, recruits):
    survivors = numbers * np.exp(-NATURAL_MORTALITY - f_at_age)
    return np.array([recruits, *survivors[:-2], survivors[-2] + survivors[-1]])


def _numbers(f_at_age, recruit_factors):
    """Years by ages, after enough unfished years at mean recruitment to settle."""
    numbers = np.zeros(AGES.size)
    for _ in range(150):
        numbers = _a_year_older(numbers, 0, MEDIAN_R0)
    unfished = _spawning(numbers)

    def median_recruits(numbers):
        share = _spawning(numbers) / unfished
        return MEDIAN_R0 * 4 * STEEPNESS * share / (1 - STEEPNESS + (5 * STEEPNESS - 1) * share)

    for _ in range(150):
        numbers = _a_year_older(numbers, 0, median_recruits(numbers) * np.exp(SIGMA**2 / 2))
    history = [numbers]
    for f, factor in zip(f_at_age[:-1], recruit_factors[1:], strict=True):
        history.append(_a_year_older(history[-1], f, median_recruits(history[-1]) * factor))
    return np.array(history)


def _series(random, true_values, cv, **labels):
    values = true_values * random.lognormal(0, np.sqrt(np.log1p(cv**2)), YEARS.size)
    pairs = zip(YEARS, values, strict=True)
    return [{"year": year, "value": value, "cv": cv, **labels} for year, value in pairs]


def _ages(random, fish, **labels):
    counts = random.multinomial(FISH_AGED, fish / fish.sum(axis=1, keepdims=True))
    labels |= {"measure": "age", "sample_size": FISH_AGED, "fish": FISH_AGED}
    return [
        {"year": year, "bin": age, "proportion": count / FISH_AGED, **labels}
        for year, row in zip(YEARS, counts, strict=True)
        for age, count in zip(AGES, row, strict=True)
    ]
