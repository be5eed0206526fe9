from dataclasses import replace

import numpy as np
import pytest

from otolith.assess.inference import fit_model
from otolith.assess.inference.ensemble.jumps import ColdStart, jumps_worth_trying
from otolith.assess.inference.ensemble.refitting import Ensemble
from otolith.assess.inference.ensemble.resampling import inputs_of
from otolith.assess.model import build_model
from otolith.schemas.stock.paths import with_changes
from tests.bam.stocks import load

EAST, NORTH, UP = np.eye(3)


def chosen(*cold_starts):
    return [jump.tolist() for jump in jumps_worth_trying(ColdStart(*one) for one in cold_starts)]


def test_the_same_optimum_and_a_far_worse_one_are_no_rivals():
    assert chosen((0.001, EAST), (-30, NORTH), (-0.5, UP)) == [UP.tolist()]


def test_a_rival_seen_twice_is_tried_once_and_its_way_back_is_another():
    assert chosen((1, EAST + 0.1 * UP), (2, EAST), (0.5, -EAST)) == [[1, 0, 0], [-1, 0, 0]]


def test_only_the_three_best_rivals_are_tried():
    assert chosen((1, EAST), (2, NORTH), (3, UP), (4, -UP)) == [[0, 0, -1], [0, 0, 1], [0, 1, 0]]


@pytest.mark.validate
def test_cold_starts_of_pilots_lead_replicates_to_the_optimum_of_a_fit_from_cold(tmp_path):
    """Amberjack's discard curve has a plateau, on which a start from the base fit can stay."""
    loaded = load("greater-amberjack", tmp_path / "stock")
    sedar = with_changes(loaded.stock, {"ensemble.method": "sedar"})
    fit = fit_model(build_model(sedar, loaded.inputs))
    stock = with_changes(sedar, {"ensemble.scouts": 0})
    unscouted = Ensemble(replace(fit, model=replace(fit.model, stock=stock)), seed=1)
    scouted = Ensemble(fit, seed=1)
    for number in (7, 52):
        inputs = inputs_of(scouted.replicate(number), loaded.inputs)
        cold = fit_model(build_model(with_changes(stock, scouted.draws(number)), inputs))
        assert unscouted.refit(number).objective > cold.objective + 0.05
        assert scouted.refit(number).objective == pytest.approx(cold.objective, abs=1e-3)
