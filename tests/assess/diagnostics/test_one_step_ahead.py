import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from otolith.assess.diagnostics.one_step_ahead import one_step_ahead, whole_counts

CHANCES = np.array([0.2, 0.3, 0.4, 0.1])


@pytest.mark.parametrize(
    ("concentration", "first", "second"),
    [
        (None, stats.binom(10, 0.2), stats.binom(7, 0.3 / 0.8)),
        (np.array([20.0]), stats.betabinom(10, 4, 16), stats.betabinom(7, 6, 10)),
    ],
)
def test_each_bin_is_placed_in_its_distribution_given_those_before(concentration, first, second):
    counts = np.array([[3, 7, 0, 0]])
    (found,) = one_step_ahead(counts, CHANCES[None], concentration, np.full((1, 4), 0.25))
    places = [first.cdf(2) + first.pmf(3) / 4, second.cdf(6) + second.pmf(7) / 4]
    assert found[:2] == pytest.approx(stats.norm.ppf(places))
    assert np.isnan(found[2:]).all()


@pytest.mark.parametrize("concentration", [None, 15.0])
def test_residuals_of_the_right_model_are_independent_and_standard_normal(concentration):
    random, rows = np.random.default_rng(3), 4000
    chances = np.tile(CHANCES, (rows, 1))
    drawn = random.dirichlet(CHANCES * concentration, rows) if concentration else chances
    counts = random.multinomial(60, drawn)
    sums = np.full(rows, concentration) if concentration else None
    residuals = one_step_ahead(counts, chances, sums, random.random(counts.shape))[:, :3]
    residuals = residuals[np.isfinite(residuals).all(axis=1)]
    assert stats.kstest(residuals.ravel(), "norm").pvalue > 0.01
    assert np.corrcoef(residuals.T) == pytest.approx(np.eye(3), abs=0.05)
    assert np.corrcoef(counts.T)[1, 2] < -0.4


def test_fish_where_none_can_be_give_a_large_residual_that_is_finite():
    found = one_step_ahead(np.array([[5, 5]]), np.array([[0.0, 1.0]]), None, np.full((1, 2), 0.5))
    assert 5 < found[0, 0] < 7


@given(
    st.lists(st.integers(0, 500), min_size=1, max_size=12).filter(any),
    st.integers(1, 300),
    st.floats(0, 0.999999),
)
def test_whole_counts_keep_the_total_and_stay_within_a_fish(fish, size, uniform):
    proportions, uniform = np.array([fish]) / sum(fish), np.array([uniform])
    counts = whole_counts(proportions, np.array([size]), uniform)
    assert counts.sum() == size
    assert abs(counts - proportions * size).max() <= 1
    assert whole_counts(proportions, np.array([sum(fish)]), uniform).tolist() == [fish]
