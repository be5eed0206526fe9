"""One simulated stock, from its data to its catch advice, beside the truth."""

from typing import NamedTuple

import numpy as np

from otolith.assess.advice.projections.advice import advice_tables
from otolith.assess.cautions.of_ensemble import cautions_of_ensemble
from otolith.assess.cautions.of_fit import cautions_of_fit
from otolith.assess.inference import fit_model
from otolith.assess.inference.ensemble.gathering import Gathering
from otolith.assess.inference.ensemble.refitting import Ensemble
from otolith.assess.model import build_model
from tests.truth.operating_model import World, assumed_stock, simulate

P_STAR = 0.3
# Two fish of one trip are so alike that 400 from 20 trips say as much as 38 independent ones.
IN_TRIPS = {"fish_aged": 400, "trips": 20, "trip_correlation": 0.5, "has_past": True}
WORLDS = {
    "fish in trips": World(sigma=0.4, **IN_TRIPS),
    "independent fish": World(sigma=0.4, fish_aged=400, has_past=True),
    "fish in trips, sigma 0.6": World(sigma=0.6, **IN_TRIPS),
}
# Only what is asked of the stock. No scenario depends on which others are projected.
_ASKED = {
    "units.catch": "t_whole",
    "projections": {"p_star": P_STAR, "standard": ["acceptable_catch"], "management_years": 1},
}


class Judged(NamedTuple):
    converged: bool
    covers_ssb: bool
    covers_f_over_fmsy: bool
    overfishes: bool
    is_warned: bool


def judge(seed, world, changes=None):
    simulated = simulate(seed, world=world)
    stock = assumed_stock(_ASKED | (changes or {}), world)
    fit = fit_model(build_model(stock, simulated.inputs))
    gathering = Gathering(ensemble := Ensemble(fit, seed))
    gathering.add(ensemble.batch(range(1, stock.ensemble.replicates + 1)))
    _, starts, kept = gathering.finish()

    def covers(column, truth):
        lower, upper = np.quantile(kept[column], [0.05, 0.95])
        return lower <= truth <= upper

    advised = advice_tables(fit, starts, seed)["advice"]["landings"][-1].as_py()
    return Judged(
        fit.converged,
        covers("ssb_current", simulated.ssb[-1]),
        covers("f_over_reference", simulated.f_over_fmsy),
        advised > simulated.overfishing_limit,
        bool([*cautions_of_fit(fit, simulated.inputs), *cautions_of_ensemble(fit, kept)]),
    )
