import numpy as np
import pyarrow as pa
import pytest
from scipy.stats import multivariate_normal, pearsonr

from otolith.assess.indices import correlate_indices, merge_indices
from otolith.schemas.errors import InputError
from tests.assess.statistics.simulation import assert_covers, generators
from tests.replays.printed import rows

pytestmark = pytest.mark.filterwarnings("error")
TRUTH = np.exp(0.7 * np.sin(np.arange(24) / 3))
TRUTH /= TRUTH.mean()
PROCESS_SD = {"trap": 0.15, "video": 0.25, "headboat": 0.5}


def table(series, cv=0.15):
    return pa.Table.from_pylist(
        [
            {"fleet": fleet, "year": 1990 + year, "value": value, "cv": cv}
            for fleet, values in series.items()
            for year, value in enumerate(values)
        ]
    )


def simulate(rng):
    series = {
        name: rng.uniform(0.1, 50) * TRUTH * rng.lognormal(0, np.hypot(sd, 0.149), 24)
        for name, sd in PROCESS_SD.items()
    }
    series["video"][:4] = np.nan
    return series


@pytest.mark.validate
def test_merging_recovers_the_truth_better_than_a_plain_mean():
    samples = [simulate(rng) for rng in generators(25)]
    fits = [merge_indices(table(sample), draws=10_000) for sample in samples]
    lower, upper = np.array([fit.limits(0.9) for fit in fits]).transpose(1, 0, 2)
    assert_covers(((lower <= TRUTH) & (upper >= TRUTH)).ravel(), 0.9)
    plain = [np.nanmean([one / np.nanmean(one) for one in s.values()], axis=0) for s in samples]
    errors = [np.log(values / TRUTH).std() for values in ([fit.values for fit in fits], plain)]
    assert errors[0] < 0.9 * errors[1]
    process_sd = np.mean([fit.process_sd.values for fit in fits], axis=0)
    np.testing.assert_allclose(process_sd, list(PROCESS_SD.values()), atol=0.05)


def test_the_sampler_matches_the_posterior_by_quadrature():
    series = {name: values[4:12] for name, values in simulate(np.random.default_rng(1)).items()}
    del series["headboat"]
    logs = np.concatenate([np.log(values / values.mean()) for values in series.values()])
    shared = np.kron(np.ones((2, 2)), np.eye(8)) + 0.25 * np.kron(np.eye(2), np.ones((8, 8)))
    grid = np.mgrid[0.02:1.6:0.04, 0.02:1.6:0.04].reshape(2, -1).T
    own = (np.diag(np.repeat(sd**2, 8) + np.log1p(0.15**2)) for sd in grid)
    density = [multivariate_normal.pdf(logs, cov=shared + errors) for errors in own]
    merged = merge_indices(table(series))
    expected = np.average(grid, axis=0, weights=density)
    np.testing.assert_allclose(merged.process_sd.values, expected, rtol=0.04)
    np.testing.assert_array_equal(merged.values, merge_indices(table(series)).values)


@pytest.mark.parametrize(
    ("indices", "message"),
    [
        (table({"a": [1, 2, 3]}), "two or more indices"),
        (table({"a": [1, 2, 3], "b": [1, 2, 3]}, None), "'a' has no CV above zero in 1990"),
        (table({"a": [1, 2], "b": [None, None, 3, 4]}), "Nothing links the scale of b"),
        (table({"a": [1, 0], "b": [3, 4]}), "above zero.*row 2"),
        (pa.concat_tables([table({"a": [1, 2], "b": [3, 4]})] * 2), "'a' has 1990 twice"),
    ],
)
def test_indices_that_cannot_be_merged_are_refused(indices, message):
    with pytest.raises(InputError, match=message):
        merge_indices(indices)


@pytest.mark.validate
def test_gags_printed_correlations():
    printed = pa.Table.from_pylist(rows("gag-2006", "indices"))
    pairs = correlate_indices(printed.rename_columns({"index": "fleet", "relative_cpue": "value"}))
    assert {(pair.first, pair.second): round(pair.r, 2) for pair in pairs} == {
        ("handline", "headboat"): -0.54,
        ("handline", "mrfss"): 0.37,
        ("headboat", "mrfss"): -0.24,
    }


def test_a_correlation_matches_scipy_over_the_shared_years():
    series = simulate(np.random.default_rng(1)) | {"early": [1.0, 2.0, 3.0]}
    pairs = {(pair.first, pair.second): pair for pair in correlate_indices(table(series))}
    pair, expected = pairs["trap", "video"], pearsonr(series["trap"][4:], series["video"][4:])
    assert (pair.shared_years, pair.r, pair.p_value) == pytest.approx((20, *expected))
    assert pair.interval() == pytest.approx(tuple(expected.confidence_interval()))
    assert (pairs["video", "early"].shared_years, pairs["video", "early"].r) == (0, None)
