"""The ensemble against simulated truth. `benchmarks/known_truth.py` has the whole study."""

from dataclasses import replace

import numpy as np
import pytest

from otolith.assess.cautions.of_ensemble import cautions_of_ensemble
from otolith.assess.cautions.rows import COMPARED
from otolith.assess.inference import fit_model
from otolith.assess.inference.ensemble.refitting import Ensemble
from otolith.assess.inference.ensemble.resampling import scatter_of
from otolith.assess.inference.fit import fit_from_start
from otolith.assess.model import build_model
from tests.assess.diagnostics.support import column
from tests.truth.coverage import WORLDS, judge
from tests.truth.operating_model import World, assumed_stock, simulate

pytestmark = pytest.mark.validate

TRIPS = WORLDS["fish in trips"]
# Independent fish, though the fit is told to count only their trips.
UNDERSOLD = World(sigma=0.4, fish_aged=400, trips=20, has_past=True)
LIKELIHOODS = ["dirichlet_multinomial", "multinomial", "robust_multinomial"]


def fitted(seed, world, changes=None, search=fit_model):
    simulated = simulate(seed, world=world)
    return search(build_model(assumed_stock(changes, world), simulated.inputs)), simulated


def kept_of(fit, count):
    tables = Ensemble(fit, seed=1).tables(range(1, count + 1))
    return {name: column(tables, "reference_points", name) for name in COMPARED}


@pytest.mark.parametrize("world", [*WORLDS.values(), UNDERSOLD], ids=[*WORLDS, "undersold"])
def test_replicates_spread_as_far_as_estimates_do_about_the_truth(world):
    pairs = (fitted(seed, world, search=fit_from_start) for seed in range(1, 121))
    errors = [np.log(fit.ssb[-1] / simulated.ssb[-1]) for fit, simulated in pairs]
    ensembles = (kept_of(fitted(seed, world)[0], 60)["ssb_current"] for seed in range(1, 5))
    spread = np.mean([np.log(ssb).std(ddof=1) for ssb in ensembles])
    # Each of the two has a Monte Carlo error of about 7%.
    assert spread == pytest.approx(np.std(errors), rel=0.2)


@pytest.mark.parametrize("likelihood", LIKELIHOODS)
def test_replicates_centre_on_the_base_fit_under_every_likelihood(likelihood):
    changes = {
        f"{owner}.age_composition.likelihood": likelihood
        for owner in ("fleets.trawl", "surveys.survey")
    }
    fit, _ = fitted(3, TRIPS, changes)
    kept = kept_of(fit, 200)
    assert np.mean(kept["ssb_current"] < fit.ssb[-1]) == pytest.approx(0.5, abs=0.15)
    assert list(cautions_of_ensemble(fit, kept)) == []


@pytest.mark.parametrize(
    ("world", "worth"),
    [
        (replace(TRIPS, has_past=False), 400 / (1 + 19 * 0.5)),
        (replace(UNDERSOLD, has_past=False), 400),
    ],
)
def test_compositions_are_moved_as_their_true_sample_size_would_move_them(world, worth):
    multinomial = {"fleets.trawl.age_composition.likelihood": "multinomial"}
    fits = (fitted(seed, world, multinomial, fit_from_start)[0] for seed in range(1, 21))
    sizes = [20 / scatter_of(fit)["fleets.trawl.age_composition"] for fit in fits]
    assert np.median(sizes) == pytest.approx(worth, rel=0.25)


def test_sedars_ensemble_of_fish_from_few_trips_is_called_too_narrow():
    few_trips = {"fleets.trawl.index.weight": 0.0, "ensemble.method": "sedar"}
    fit, _ = fitted(1, TRIPS, few_trips | {"ensemble.resample": ["landings", "compositions"]})
    (caution,) = cautions_of_ensemble(fit, kept_of(fit, 100))
    assert caution.kind == "narrow_ensemble" and "method: randomised" in caution.message


def test_the_first_stock_of_the_study_is_judged():
    judged = judge(1, TRIPS, {"ensemble.replicates": 200})
    assert judged.converged and judged.covers_ssb and not judged.is_warned
