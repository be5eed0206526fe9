"""The engine's fused years against the one year that is written out, and that with groups."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from otolith.assess.autodiff import functions as fn
from otolith.assess.autodiff.engine.fused_years import StockRecruit
from otolith.assess.autodiff.engine.steps import Operation
from otolith.assess.dynamics.groups import Groups
from otolith.assess.dynamics.mortality import numbers_per_recruit, survival
from otolith.assess.dynamics.trajectory import Years, through_years, year_by_year
from otolith.assess.inference.search import Search
from otolith.assess.model import build_model, population
from tests.assess.autodiff.test_operations import distinct_values, record
from tests.assess.derivatives import gradient_error
from tests.assess.model.test_options import away_from_start
from tests.assess.small_stock import small_inputs, small_stock


def flat(numbers, ssb):
    return (
        np.append(numbers, ssb) if isinstance(ssb, np.ndarray) else fn.concatenate([numbers, ssb])
    )


def history_by(method, curve, lag_years):
    def formula(x, y):
        spawning = y * (np.arange(x.shape[1]) >= (lag_years == 0)).astype(float)
        years = Years(x, survival(x), spawning, curve, x[:, 0], y[:, 1] * 0.1, lag_years)
        return flat(*method(y[0], years))

    return formula


@pytest.mark.parametrize("curve", StockRecruit)
@pytest.mark.parametrize("lag_years", [0, 1, 3])
@settings(max_examples=5)
@given(years=st.integers(2, 6), ages=st.integers(2, 12), seed=st.integers(0, 99))
def test_the_fast_path_gives_the_same_values_and_derivatives(curve, lag_years, years, ages, seed):
    values = distinct_values(years, ages, seed)
    fast, slow = (
        record(history_by(method, curve, lag_years), values)
        for method in (through_years, year_by_year)
    )
    assert Operation.FUSED_YEARS in fast[2].steps["operation"]
    assert Operation.FUSED_YEARS not in slow[2].steps["operation"]
    in_numpy = history_by(through_years, curve, lag_years)(*values)
    assert fast[0] == pytest.approx(in_numpy, rel=1e-12)
    assert slow[0] == pytest.approx(in_numpy, rel=1e-12)
    slopes = [one[1](values.reshape(1, -1))[1] for one in (fast, slow)]
    assert slopes[0] == pytest.approx(slopes[1], rel=1e-10, abs=1e-12)


@pytest.mark.parametrize("curve", ["beverton_holt", "ricker", "mean"])
def test_a_whole_model_is_the_same_without_it(curve, monkeypatch):
    stock, found = small_stock({"recruitment.curve": curve}), []
    for method in (through_years, year_by_year):
        monkeypatch.setattr(population, "through_years", method)
        solution = away_from_start(build_model(stock, small_inputs()))
        search = Search(solution.copy(), solution.model.parameters.matters)
        value, gradient = search.evaluate(search.position()[None])
        found.append(np.concatenate([value, gradient[0], solution.ssb]))
        is_fused = Operation.FUSED_YEARS in solution.model.program.steps["operation"]
        assert is_fused == (method is through_years)
    assert found[0] == pytest.approx(found[1], rel=1e-8, abs=1e-8)


def test_groups_and_their_rates_of_moving_can_be_recorded_and_differentiated():
    def formula(x, y):
        """Two groups of three ages, from their equilibrium. `y` sets how many fish move."""
        stay = y[:3, :2] * 0.4
        moves = (y[:, :1] * np.zeros(4))[:3]
        moves[:, 0], moves[:, 1] = stay[:, 0], 1 - stay[:, 0]
        moves[:, 3], moves[:, 2] = stay[:, 1], 1 - stay[:, 1]
        groups = Groups(np.array([0.8, 0.2]), moves.reshape(3, 2, 2))
        years = Years(x, survival(x), y, StockRecruit.BEVERTON_HOLT, x[:, 0], 0.1, 1, groups)
        return flat(*through_years(numbers_per_recruit(x[0], groups), years))

    values = distinct_values(4, 6, seed=0)
    result, evaluator, _ = record(formula, values)
    assert result == pytest.approx(formula(*values), rel=1e-12)
    assert gradient_error(evaluator, values.ravel(), step=1e-4) < 1e-7
