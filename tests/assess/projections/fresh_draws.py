"""Advised catches, taken from refits and futures that the advice never saw.

Run as a module, it prints how often they overfish.
"""

import numpy as np
from scipy.optimize import brentq

from otolith.assess.advice.projections.advice import advice_tables
from otolith.assess.inference import fit_model
from otolith.assess.inference.ensemble.gathering import Gathering
from otolith.assess.inference.ensemble.refitting import Ensemble
from otolith.assess.model import build_model
from tests.assess.projections.made_up import series
from tests.assess.small_stock import small_inputs, small_stock

P_STARS = {"acceptable_catch": 0.3, "overfishing_limit": 0.5}
SETTINGS = {
    "recruitment.deviations.years": [2002, 2010],
    "ensemble.cold_starts": 0,
    "ensemble.scouts": 0,
    "ensemble.draw": {"natural_mortality": {"uniform": [0.22, 0.38]}},
    "projections.paths": 6000,
    "projections.p_star": 0.3,
    "projections.management_years": 3,
}


def fitted(changes=None):
    return fit_model(build_model(small_stock(SETTINGS | (changes or {})), small_inputs()))


def kept_starts(fit, replicates):
    ensemble = Ensemble(fit, seed=1)
    gathering = Gathering(ensemble)
    gathering.add(ensemble.batch(range(1, replicates + 1)))
    return gathering.finish().terminal


def overfishes(solution, catches, random):
    """One future of one refit, in plain loops: whether each year's catch takes too high an F."""
    regime, status = solution.regime, solution.status
    total = regime.landings_selectivity + regime.discards_selectivity
    noise = iter(np.exp(0.6 * random.standard_normal(20)))
    numbers, ssb, verdicts = solution.numbers_at_age[-1], solution.ssb[-1], []
    numbers[1:3] *= np.array([next(noise), next(noise)]) / regime.bias

    def excess(f, catch):
        mortality = regime.natural_mortality + f * total
        landed = numbers * f * regime.landings_selectivity / mortality * (1 - np.exp(-mortality))
        return landed @ regime.landings_weight - catch

    for catch in (None, None, *catches):
        unfished = regime.r0 * regime.unfished_spawning_per_recruit
        numbers[0] = next(noise) * 0.8 * regime.r0 * 0.8 * ssb / (0.04 * unfished + 0.6 * ssb)
        f = status.f_current
        if catch is not None:
            f = brentq(excess, 0, 3, args=(catch,)) if excess(3, catch) > 0 else 3
            verdicts.append(f > status.f_reference)
        mortality = regime.natural_mortality + f * total
        ssb = numbers * np.exp(-0.3 * mortality) @ regime.spawning_output
        alive = numbers * np.exp(-mortality)
        numbers = np.concatenate(([0], alive[:-2], [alive[-2:].sum()]))
    return verdicts


def shares_that_overfish(fit, advice, replicates):
    """By scenario, for each year of management. Each fresh replicate has two futures."""
    fresh, random = Ensemble(fit, seed=2), np.random.default_rng(3)
    states = [fresh.refit(number) for number in range(1, replicates + 1)]
    shares = {}
    for scenario in P_STARS:
        catches = series(advice, "landings", scenario=scenario)[2:]
        verdicts = [overfishes(solution, catches, random) for solution in states for _ in range(2)]
        shares[scenario] = np.mean(verdicts, axis=0)
    return shares


if __name__ == "__main__":
    fit = fitted({"projections.paths": 20_000})
    advice = advice_tables(fit, kept_starts(fit, 4000), seed=1)
    for scenario, shares in shares_that_overfish(fit, advice, 4000).items():
        errors = series(advice, "p_overfishing_error", scenario=scenario)[2:]
        print(f"P* = {P_STARS[scenario]}: {shares.round(3)}, with errors of {errors.round(3)}")
