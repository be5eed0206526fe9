from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from otolith.assess.diagnostics import significance


def signs(text):
    return np.array([{"+": 1.0, "-": -1.0, "0": 0.0}[sign] for sign in text])


def test_runs_of_a_worked_example():
    # Of the 20 orders of three and three, 2 have two runs and 4 have three.
    assert significance.count_runs(signs("++-0--+")) == 3
    assert significance.runs_p(signs("++-0--+")) == pytest.approx(6 / 20)


@given(st.text("+-", min_size=2, max_size=11).filter(lambda text: len(set(text)) == 2))
def test_runs_p_is_the_share_of_all_orders_with_so_few(text):
    def runs(places):
        return 1 + sum((at in places) != (at + 1 in places) for at in range(len(text) - 1))

    observed = runs({at for at, sign in enumerate(text) if sign == "+"})
    orders = [runs(set(places)) for places in combinations(range(len(text)), text.count("+"))]
    assert significance.runs_p(signs(text)) == pytest.approx(np.mean(np.array(orders) <= observed))


def test_spread_p_matches_the_chi_squared_table():
    # With 10 degrees of freedom, 5% of the distribution lies above 18.307.
    residuals = np.arange(11.0) / np.arange(11.0).std(ddof=1) * np.sqrt(1.8307)
    assert significance.spread_p(residuals) == pytest.approx(0.05, abs=1e-5)


def test_trend_p_is_that_of_a_regression_over_years_with_gaps():
    years, residuals = np.array([1, 2, 3, 7, 8, 12]), np.array([-1, 0.2, -0.6, 0.1, 1.3, 0.9])
    expected = stats.linregress(years, residuals).pvalue
    assert significance.trend_p(years, residuals) == pytest.approx(expected)


def test_column_means_skip_gaps():
    residuals = np.array([[1, 2, np.nan], [1, np.nan, np.nan]])
    # 2²/2 + 2²/1 = 6 on two degrees of freedom, whose tail is exp(-x/2).
    assert significance.column_means_p(residuals) == pytest.approx(np.exp(-3))


def test_too_few_residuals_give_no_figure():
    one = np.array([0.4])
    figures = [significance.sdnr(one), significance.spread_p(one), significance.runs_p(one)]
    assert np.isnan([*figures, significance.trend_p(np.array([2000]), one)]).all()
