import numpy as np
import pytest

from otolith.assess.biology import fit_batch_fecundity, fit_conversion, fit_length_weight
from otolith.assess.statistics import EstimationWarning
from otolith.schemas.errors import InputError
from tests.assess.statistics.simulation import assert_recovers, generators

pytestmark = pytest.mark.filterwarnings("error")


def simulate(rng, mean, log_sd, fish=300):
    size = rng.uniform(300, 1100, fish)
    return size, mean(size) * rng.lognormal(-(log_sd**2) / 2, log_sd, fish)


def test_a_line_matches_anscombes_first_data_set():
    x = [10, 8, 13, 9, 11, 14, 6, 4, 12, 7, 5]
    y = [8.04, 6.95, 7.58, 8.81, 8.33, 9.96, 7.24, 4.26, 10.84, 4.82, 5.68]
    fit = fit_conversion(x, y)
    assert (fit.a, fit.b, fit.r_squared) == pytest.approx((3.0, 0.5, 0.667), abs=1e-3)


@pytest.mark.parametrize("intercept", [0, 12])
def test_length_conversions_recover_the_truth(intercept):
    samples = (simulate(rng, lambda x: intercept + 1.0341 * x, 0.01) for rng in generators(150))
    fits = [fit_conversion(*sample, through_origin=not intercept) for sample in samples]
    truth = {"slope": 1.0341} | ({"intercept": intercept} if intercept else {})
    assert_recovers([fit.estimates for fit in fits], truth)
    assert fits[0].predict(0) == (pytest.approx(12, abs=4) if intercept else 0)


@pytest.mark.parametrize("method", ["log_linear", "nonlinear"])
def test_weight_at_length_gives_the_mean_weight(method):
    samples = (simulate(rng, lambda x: 1.8e-8 * x**2.943, 0.2) for rng in generators(150))
    fits = [fit_length_weight(*sample, method=method) for sample in samples]
    assert_recovers([fit.estimates for fit in fits], {"slope": 2.943})
    predicted = np.mean([fit.predict(800) for fit in fits])
    assert predicted == pytest.approx(1.8e-8 * 800**2.943, rel=0.005)  # The median is 2% lower.


@pytest.mark.parametrize(
    ("form", "mean", "slope"),
    [
        ("linear", lambda x: 2e6 + 900 * x, 900),
        ("power", lambda x: 0.02 * x**2.6, 2.6),
        ("exponential", lambda x: np.exp(7.69 + 0.0053 * x), 0.0053),
    ],
)
def test_batch_fecundity_recovers_the_truth(form, mean, slope):
    fits = [fit_batch_fecundity(*simulate(rng, mean, 0.1), form=form) for rng in generators(100)]
    assert_recovers([fit.estimates for fit in fits], {"slope": slope})
    assert np.mean([fit.predict(700) for fit in fits]) == pytest.approx(mean(700), rel=0.003)


def test_a_weight_in_the_wrong_unit_is_pointed_out_by_its_row():
    length, weight = simulate(np.random.default_rng(1), lambda x: 1.8e-8 * x**2.943, 0.1)
    weight[3], weight[41] = np.nan, weight[41] * 1000
    with pytest.warns(EstimationWarning, match=r"rows 42\)"):
        assert fit_length_weight(length, weight).fish == 299


def test_too_few_fish_are_refused():
    with pytest.raises(InputError, match="Too few fish for weight at length: 3"):
        fit_length_weight([300, 400, 500], [0.4, 0.9, 1.7])
