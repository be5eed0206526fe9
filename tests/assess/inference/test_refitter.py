"""The one ladder of refits: each rung is climbed only when those below it fail."""

from dataclasses import replace

import numpy as np
import pytest

from otolith.assess.inference import fit_model
from otolith.assess.inference.refitter import Refitter
from otolith.assess.model import build_model
from tests.assess.small_stock import small_inputs, small_stock

CHANGE = {"natural_mortality": 0.33}


@pytest.fixture(scope="module")
def base():
    return fit_model(build_model(small_stock(), small_inputs()))


def test_each_rung_reaches_the_optimum_and_costs_more_than_the_one_before(base):
    expected = fit_model(build_model(small_stock(CHANGE), small_inputs()))
    warm = Refitter.guided_by(base, base.model)
    lost = {"recruitment.log_r0": np.nan}
    rungs = (warm, {}), (replace(warm, warm_evaluations=2), {}), (warm, lost)
    costs = []
    for refitter, spoilt in rungs:
        solution = base.copy()
        for path, value in (CHANGE | spoilt).items():
            solution[path] = value
        with np.errstate(all="ignore"):
            outcome = refitter.refit(solution)
        assert outcome.converged
        assert solution.ssb == pytest.approx(expected.ssb, rel=1e-3)
        costs.append(outcome.evaluations)
    assert costs[0] < costs[1] < costs[2]


def test_a_held_parameter_stays_as_set_on_the_cold_rung_too(base):
    path, solution = "recruitment.log_r0", base.copy()
    refitter = Refitter.guided_by(
        base, base.model, is_held=base.model.parameters.among(base.model.setting(path))
    )
    solution[path] += 0.1
    assert refitter.from_cold(solution).converged
    assert solution[path] == base[path] + 0.1
    assert solution.objective > base.objective
