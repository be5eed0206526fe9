import pickle

import numpy as np
import pyarrow as pa
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.integrate import solve_ivp

from otolith.assess.production import (
    ProductionData,
    bootstrap_production,
    combine_trials,
    fit_production,
    project_production,
    run_trials,
)
from otolith.assess.production.bootstrap import bias_corrected_limits
from otolith.assess.statistics import EstimationWarning
from otolith.schemas.errors import InputError
from tests.assess.statistics.simulation import assert_covers, assert_recovers, generators

pytestmark = pytest.mark.filterwarnings("error")
YEARS = np.arange(1980, 2020)
F = np.interp(YEARS, [1980, 1998, 2006, 2019], [0.03, 0.45, 0.08, 0.15])


def integrate(fs, r=0.5, k=8000.0, start=0.9):
    """Starting and mean biomass from the differential equation itself."""
    biomass, means = [start * k], []
    for f in fs:

        def change(_, state, f=f):
            return [(r - f - r * state[0] / k) * state[0], state[0]]

        end, mean = solve_ivp(change, (0, 1), [biomass[-1], 0], "DOP853", rtol=1e-11).y[:, -1]
        biomass.append(end)
        means.append(mean)
    return np.array(biomass), np.array(means)


BIOMASS, MEAN = integrate(F)


def simulate(rng, sd=0.15):
    survey = 2e-3 * MEAN * rng.lognormal(0, sd, 40)
    survey[:10] = np.nan
    indices = {"fleet": 1e-4 * MEAN * rng.lognormal(0, sd, 40), "survey": survey}
    return ProductionData.from_arrays(YEARS, F * MEAN, indices)


@pytest.fixture(scope="module")
def fit():
    return fit_production(simulate(np.random.default_rng(1)), b1_over_k=0.9)


@pytest.fixture(scope="module")
def bootstrap(fit):
    return bootstrap_production(fit, 60, seed=7)


@pytest.mark.validate
@settings(max_examples=12)
@given(st.floats(0.15, 1.2), st.floats(1, 1e9), st.floats(0.3, 0.95), st.booleans())
def test_exact_indices_give_back_the_stock(r, k, start, has_closure):
    fs = F * 2 * r * np.where(has_closure & (YEARS > 2007), 0, 1)
    biomass, mean = integrate(fs, r, k, start)
    fit = fit_production(ProductionData.from_arrays(YEARS, fs * mean, {"survey": mean / k}))
    assert (fit.msy, fit.k) == pytest.approx((r * k / 4, k), rel=1e-4)
    np.testing.assert_allclose(fit.solution.biomass, biomass, rtol=1e-4)
    np.testing.assert_allclose(fit.solution.f, fs, rtol=1e-4)


def test_a_stock_held_low_for_decades_is_still_fitted_exactly():
    # Stepping forward under these yields would multiply rounding errors by about 1e15.
    fs = 0.8 + 0.15 * np.sin(np.arange(55) / 2)
    _, mean = integrate(fs, r=1.0, start=0.2)
    data = ProductionData.from_arrays(range(55), fs * mean, {"survey": mean})
    assert fit_production(data, b1_over_k=0.2).msy == pytest.approx(2000, rel=1e-5)


@pytest.mark.validate
def test_estimates_and_their_covariance_recover_the_truth():
    fits = [fit_production(simulate(rng), starts=5) for rng in generators(100)]
    truth = {"msy": 1000, "k": 8000, "b1_over_k": 0.9, "q.survey": 2e-3}
    assert_recovers([fit.estimates for fit in fits], truth)


@pytest.mark.validate
def test_bootstrap_intervals_cover_the_truth():
    truth, hits = {"msy": 1000, "k": 8000, "b_over_bmsy": BIOMASS[-1] / 4000}, []
    for seed, rng in enumerate(generators(50)):
        fit = fit_production(simulate(rng), b1_over_k=0.9, starts=5)
        limits = map(bootstrap_production(fit, 80, seed).interval, truth)
        hits.append([a <= true <= b for (a, b), true in zip(limits, truth.values(), strict=True)])
    for of_one_quantity in np.transpose(hits):
        assert_covers(of_one_quantity, 0.8)


def test_a_trial_depends_only_on_the_seed_and_its_number(fit, bootstrap):
    sent = pickle.loads(pickle.dumps(fit))
    batches = [run_trials(sent, range(59 - first, -1, -3), seed=7) for first in range(3)]
    combined = combine_trials(fit, [trial for batch in batches for trial in batch])
    assert combined.summary() == bootstrap.summary()
    assert combined.trajectory() == bootstrap.trajectory()
    assert run_trials(fit, [0], seed=8)[0].quantities != bootstrap.trials[0].quantities
    with pytest.raises(InputError, match="a number of its own"):
        combine_trials(fit, batches[0] * 2)


def test_bias_correction_by_arithmetic():
    # With 60% of trials below the estimate, z0 = 0.2533 and the limits are at 2 z0 -+ 1.2816.
    limits = bias_corrected_limits(0.6, np.linspace(0, 1, 10_001), 0.8)
    assert limits == pytest.approx((0.2192, 0.9631), abs=2e-4)


def test_a_weight_of_two_counts_an_index_twice(fit):
    data = fit.problem.data
    series = dict(zip("abc", data.indices[[0, 1, 1]], strict=True))
    twice = fit_production(ProductionData.from_arrays(YEARS, data.yields, series), b1_over_k=0.9)
    weighted = fit_production(data, b1_over_k=0.9, weights={"survey": 2})
    assert weighted.k == pytest.approx(twice.k, rel=1e-5)
    assert weighted.k != pytest.approx(fit.k, rel=1e-3)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"k_bounds": (100, 6000)}, "K is on its bound of 6000.*Widen k_bounds"),
        ({"msy_bounds": (1050, 2000)}, "MSY is on its bound of 1050"),
        ({"max_f": 0.3}, "highest F is on its bound of 0.3"),
    ],
)
def test_an_estimate_on_a_bound_says_so(fit, options, message):
    with pytest.warns(EstimationWarning, match=message):
        fit_production(fit.problem.data, b1_over_k=0.9, **options)


def test_a_bootstrap_hemmed_in_by_bounds_says_so(fit):
    tight = fit_production(fit.problem.data, b1_over_k=0.9, k_bounds=(0.98 * fit.k, 1.02 * fit.k))
    with pytest.warns(EstimationWarning, match="refits were replaced.*on k"):
        values = bootstrap_production(tight, 20).values("k")
    np.testing.assert_allclose(values, fit.k, rtol=0.02)


def test_projections_follow_the_differential_equation(fit):
    known = fit.quantities
    plan = [("f_over_current", 1), ("catch", 700), ("f", 0), ("f_over_fmsy", 0.75), ("catch", 0)]
    projection = project_production(fit, plan)
    f, yields = projection.f[0], projection.yields[0]
    assert f[[0, 2, 3, 4]] == pytest.approx([fit.solution.f[-1], 0, 0.75 * known["fmsy"], 0])
    biomass, mean = integrate(f, known["r"], fit.k, known["b_over_bmsy"] / 2)
    np.testing.assert_allclose([projection.biomass[0], yields], [biomass[:-1], f * mean])
    assert (projection.years[0], yields[1]) == (2020, pytest.approx(700))


def test_fishing_at_fmsy_leads_each_trial_to_its_msy(bootstrap):
    table = project_production(bootstrap, [("f_over_fmsy", 1)] * 100).to_table().to_pylist()
    assert (table[-1]["yield_lower"], table[-1]["yield_upper"]) == pytest.approx(
        bootstrap.interval("msy")
    )
    assert table[0]["share_above_bmsy"] == np.mean(bootstrap.values("b_over_bmsy") >= 1)


def test_a_yield_that_cannot_be_taken_says_so(bootstrap):
    with pytest.warns(EstimationWarning, match="cannot give the planned yield from 202"):
        table = project_production(bootstrap, [("catch", 2500)] * 150).to_table().to_pylist()
    assert (table[10]["share_short_of_yield"], table[10]["f"]) == (1, 8)
    assert table[-1]["yield"] == pytest.approx(0)


def test_indices_can_come_as_the_models_table():
    indices = pa.table({"fleet": ["a"] * 3, "year": [2003, 2000, 2001], "value": [3, 1, 2]})
    data = ProductionData.from_table([2003, 2002, 2001, 2000], [40, 30, 20, 10], indices)
    np.testing.assert_array_equal(
        [data.yields, *data.indices], [[10, 20, 30, 40], [1, 2, np.nan, 3]]
    )
    with pytest.raises(InputError, match="no yield for 2003"):
        ProductionData.from_table([2000, 2001, 2002], [10, 20, 30], indices)


@pytest.mark.parametrize(
    ("years", "yields", "index", "message"),
    [
        ([1, 2, 4], [5, 5, 5], [1, 2, 3], "Year 2 is followed by 4"),
        ([1, 2, 3], [5, None, 5], [1, 2, 3], "yields must be zero or more.*row 2"),
        ([1, 2, 3], [0, 0, 0], [1, 2, 3], "All yields are zero"),
        ([1, 2, 3], [5, 5, 5], [1, -1, 3], "'a' must be above zero"),
        ([1, 2, 3], [5, 5, 5], [1, None, 3], "too few values"),
        ([1, 2, 3], [5, 5, 5], [1, 2, 3], "3 index values are too few.*4 parameters"),
    ],
)
def test_bad_data_are_refused(years, yields, index, message):
    with pytest.raises(InputError, match=message):
        fit_production(ProductionData.from_arrays(years, yields, {"a": index}))
