"""The example's true population, against its equations written out apart from the product's."""

import numpy as np
import pytest
from scipy.optimize import minimize_scalar

from otolith.examples.simulated import population as true

POPULATION = true.simulate_population(20, np.random.default_rng(3))
SPAWNING_KG = 0.5 * true.MATURITY * true.WEIGHT_KG


def per_recruit(f):
    survival = np.exp(-true.NATURAL_MORTALITY - f)
    numbers = np.cumprod([1, *survival[:-1]])
    numbers[-1] /= 1 - survival[-1]
    return numbers


# Mean recruits are S / (ALPHA + BETA S), through the unfished stock. The median has the steepness.
UNFISHED_KG = per_recruit(np.zeros(true.AGES.size)) @ SPAWNING_KG
ALPHA = UNFISHED_KG * (1 - true.STEEPNESS) / (4 * true.STEEPNESS)
ALPHA /= np.exp(true.RECRUITMENT_SD**2 / 2)
BETA = (1 - ALPHA / UNFISHED_KG) / true.UNFISHED_RECRUITS


def equilibrium(f):
    return per_recruit(f) * (1 - ALPHA / (per_recruit(f) @ SPAWNING_KG)) / BETA


def share_killed(f, total_f):
    mortality = true.NATURAL_MORTALITY + total_f
    return f / mortality * (1 - np.exp(-mortality))


def test_it_starts_at_equilibrium_and_follows_the_curve_and_baranovs_equation():
    numbers, f = POPULATION.numbers, POPULATION.total_f
    assert numbers[0] == pytest.approx(equilibrium(f[0]))
    alive = numbers * np.exp(-true.NATURAL_MORTALITY - f)
    assert numbers[1:, 1:-1] == pytest.approx(alive[:-1, :-2])
    assert numbers[1:, -1] == pytest.approx(alive[:-1, -2:].sum(axis=1))
    ssb = numbers[:-1] @ SPAWNING_KG
    deviations = np.log(numbers[1:, 0] * (ALPHA + BETA * ssb) / ssb)
    assert deviations.mean() == pytest.approx(-(true.RECRUITMENT_SD**2) / 2)
    released = numbers * share_killed(POPULATION.f_at_age("handline", "discards"), f) / 0.4
    assert POPULATION.caught("handline", "discards") == pytest.approx(released)


def test_its_benchmarks_are_at_the_peak_of_yield():
    recent = {
        key: fishery.peak_f * fishery.selectivity * POPULATION.effort[key[0]][-3:].prod() ** (1 / 3)
        for key, fishery in true.FISHERIES.items()
    }
    total = sum(recent.values())
    landed = sum(f for (_, kind), f in recent.items() if kind == "landings")

    def landings(full_f):
        scale = full_f / total.max()
        caught = equilibrium(scale * total) * share_killed(scale * landed, scale * total)
        return caught @ true.WEIGHT_KG

    found = true.benchmarks(POPULATION)
    peak = minimize_scalar(lambda f: -landings(f), bounds=(0, 0.6)).x
    assert found.fmsy == pytest.approx(peak, abs=0.001)
    assert found.msy_kg == pytest.approx(landings(found.fmsy))
    at_msy = equilibrium(found.fmsy * total / total.max())
    assert found.ssb_msy_kg == pytest.approx(at_msy @ SPAWNING_KG)
