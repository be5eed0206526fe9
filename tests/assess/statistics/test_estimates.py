import numpy as np
import pyarrow as pa
import pytest
from scipy.stats import norm

from otolith.assess.statistics import Estimates
from otolith.assess.statistics.columns import numbers
from otolith.assess.statistics.estimates import invert_information
from otolith.assess.statistics.normal import log_mass_between
from otolith.schemas.errors import InputError

COVARIANCE = np.array([[100.0, -8e-5, 0], [-8e-5, 1e-10, 0], [0, 0, 0]])
ESTIMATES = Estimates(("large", "tiny", "fixed"), np.array([900, 1e-4, -0.5]), COVARIANCE)


def test_draws_have_the_covariance_whatever_the_scales():
    rng = np.random.default_rng(1)
    draws = np.array([ESTIMATES.draw(rng).values for _ in range(2000)])
    np.testing.assert_allclose(np.cov(draws[:, :2].T), COVARIANCE[:2, :2], rtol=0.1)
    assert (draws[:, 2] == -0.5).all()


def test_a_positive_estimate_stays_positive():
    vague, rng = (
        Estimates(("k",), np.array([0.1]), np.array([[0.04]]), ("k",)),
        np.random.default_rng(1),
    )
    assert min(vague.draw(rng)["k"] for _ in range(50)) > 0
    assert vague.interval("k") == pytest.approx(0.1 * np.exp([-3.92, 3.92]), rel=1e-3)


def test_the_table_has_wald_intervals():
    row = ESTIMATES.to_table().to_pylist()[0]
    assert (row["standard_error"], row["lower"]) == pytest.approx((10, 880.4), abs=1e-3)


def test_mistakes_are_named():
    with pytest.raises(InputError, match="Did you mean 'large'"):
        ESTIMATES["larg"]
    with pytest.raises(InputError, match="level is 95"):
        ESTIMATES.interval("large", 95)
    singular = Estimates(("a", "b"), np.ones(2), invert_information(np.ones((2, 2))))
    with pytest.raises(InputError, match="no covariance"):
        singular.draw(np.random.default_rng(1))


@pytest.mark.parametrize(
    "values", [[1, None, 0], pa.array([1, None, 0]), pa.chunked_array([[True], [None, False]])]
)
def test_columns_of_any_kind_become_floats(values):
    np.testing.assert_array_equal(numbers("x", values), [1, np.nan, 0])


@pytest.mark.parametrize(
    ("values", "message"),
    [(["1", "n/a"], "must hold numbers"), ([1, np.inf], "row 2"), ([[1, 2]], "single column")],
)
def test_bad_columns_are_refused(values, message):
    with pytest.raises(InputError, match=message):
        numbers("x", values)


def test_normal_mass_keeps_its_digits_in_both_tails():
    mass = log_mass_between(np.array([-1.0, 50, -np.inf]), np.array([1.0, np.inf, -50]))
    np.testing.assert_allclose(mass, [np.log(0.682689492), norm.logsf(50), norm.logsf(50)])
