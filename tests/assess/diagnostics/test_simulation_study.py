"""The first data sets of `benchmarks/simulation_study.py`."""

import numpy as np
import pytest

from tests.assess.diagnostics.study import marks, recover

pytestmark = pytest.mark.validate


def test_the_last_years_ssb_and_f_are_unbiased_and_their_intervals_hold_the_truth():
    fits = [recover(seed) for seed in range(1, 201)]
    assert all(one.converged for one in fits)
    assert abs(np.median([one.relative_error for one in fits], axis=0)).max() <= 0.03
    for coverage in np.mean([one.hessian_covers for one in fits], axis=0):
        assert 0.85 <= coverage <= 0.95


def test_the_clean_stock_seldom_fails_a_check():
    assert sum("fail" in marks(seed).values() for seed in range(1, 11)) <= 1


@pytest.mark.parametrize(
    ("fault", "test"),
    [
        ("catchability drift", "residual_trend"),
        ("unreported catch", "missing_catch"),
        ("wrong selectivity", "composition_pattern"),
    ],
)
def test_a_planted_fault_fails_the_check_that_is_meant_for_it(fault, test):
    assert [marks(seed, fault)[test] for seed in (1, 2)] == ["fail", "fail"]
