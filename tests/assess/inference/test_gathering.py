"""Filters, the chance of each status, and what drives it."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from otolith.assess.inference import fit_model
from otolith.assess.inference.ensemble.findings import SUMMARISED, drivers, status_probabilities
from otolith.assess.inference.ensemble.gathering import Gathering
from otolith.assess.inference.ensemble.refitting import Ensemble
from otolith.assess.model import build_model
from otolith.assess.results import combine
from tests.assess.small_stock import small_inputs, small_stock

SLOPE = "fleets.line.selectivity.slope"
FILTERS = {
    "plausible_m": {"of": "natural_mortality", "between": [0.22, 1]},
    "extreme_r0": {"of": "r0", "trim": 0.1},
    "steep": {"on_bound": [SLOPE]},
}
CURVED = {"curved": {"hessian": "positive_definite"}}


def gathered(filters, batches=(range(1, 61),), changes=None):
    ensemble = {"draw": {"natural_mortality": {"uniform": [0.2, 0.4]}}, "filters": filters}
    settings = {"ensemble": ensemble, SLOPE: {"bounds": [0.1, 2.8]}} | (changes or {})
    replicates = Ensemble(fit_model(build_model(small_stock(settings), small_inputs())), seed=1)
    gathering = Gathering(replicates)
    parts = [gathering.add(replicates.batch(numbers)) for numbers in batches]
    tables, starts, _ = gathering.finish()
    return combine([*parts, tables]), starts


@pytest.fixture(scope="module")
def filtered():
    return gathered(FILTERS)


def test_each_rejected_replicate_names_its_filters(filtered):
    tables, starts = filtered
    mortality, r0 = (
        np.array(tables["settings"]["value"]),
        np.array(tables["reference_points"]["r0"]),
    )
    slopes = [row["estimate"] for row in tables["parameters"].to_pylist() if row["path"] == SLOPE]
    failing = {"plausible_m": mortality < 0.22, "steep": np.array(slopes) > 2.8 - 0.0027}
    passing = ~(failing["plausible_m"] | failing["steep"])
    in_order, tail = np.sort(r0[passing]), passing.sum() // 10
    failing["extreme_r0"] = passing & ((r0 < in_order[tail]) | (r0 > in_order[-tail - 1]))

    fits = tables["fits"].to_pylist()
    counts = {row["filter"]: row["rejected"] for row in tables["ensemble_filters"].to_pylist()}
    for name, fails in failing.items():
        assert [f"{name}: " in (row["reason"] or "") for row in fits] == fails.tolist()
        assert 0 < counts[name] == fails.sum()
    kept = passing & ~failing["extreme_r0"]
    assert [row["kept"] for row in fits] == kept.tolist()
    assert all(row["converged"] for row in fits)
    assert starts.regime.r0.tolist() == r0[kept].tolist()
    assert set(tables["status_probabilities"]["replicates"].to_pylist()) == {kept.sum()}


def test_batches_make_no_difference(filtered):
    tables, _ = gathered(FILTERS, [range(1, 8), range(8, 61)])
    assert tables.keys() == filtered[0].keys() >= {"status_probabilities"}
    assert all(table.equals(filtered[0][name]) for name, table in tables.items())


def test_filters_change_no_estimate(filtered):
    tables, _ = gathered(CURVED)
    for name in ("timeseries", "reference_points", "parameters", "settings", "diagnostics"):
        assert tables[name].equals(filtered[0][name])
    assert np.mean(tables["fits"]["kept"]) > 0.9


def test_a_hessian_with_a_flat_direction_is_rejected():
    # Only their product matters.
    confounded = {"initial.f": {"start": 0.1}, "initial.f_multiplier": {"start": 1}}
    tables, _ = gathered(CURVED, [range(5, 15)], confounded)
    assert "curved: The Hessian is not positive definite." in tables["fits"]["reason"].to_pylist()


def test_replicates_without_a_reference_point_are_rejected_even_if_that_leaves_none():
    tables, starts = gathered({}, [range(5, 8)], {"reference_points.max_f": 0.01})
    assert all(
        "raise reference_points.max_f" in why for why in tables["fits"]["reason"].to_pylist()
    )
    assert (starts, tables["status_probabilities"].num_rows) == (None, 0)


@given(st.lists(st.tuples(st.floats(0.1, 2), st.floats(0.1, 2)), min_size=1, max_size=60))
def test_probabilities_and_their_errors_are_those_of_a_binomial(ratios):
    f, ssb = np.array(ratios).T
    values = {"f_over_reference": f, "ssb_over_msst": ssb, "ssb_over_reference": 0.75 * ssb}
    rows = {row["status"]: row for row in status_probabilities(values).to_pylist()}
    row, binomial = rows["overfishing"], stats.binomtest(int((f > 1).sum()), f.size)
    assert row["probability"] == binomial.statistic
    assert (row["lower"], row["upper"]) == pytest.approx(binomial.proportion_ci(method="wilson"))
    assert row["monte_carlo_error"] == pytest.approx((f > 1).std() / np.sqrt(f.size))
    quadrants = ("both", "overfishing_only", "overfished_only", "neither")
    assert sum(rows[name]["probability"] for name in quadrants) == pytest.approx(1)


def test_drivers_recover_known_shares_of_variance():
    strong, weak, idle, noise = np.random.default_rng(1).standard_normal((4, 5000))
    result = np.exp(np.sqrt(0.6) * strong - np.sqrt(0.3) * weak + np.sqrt(0.1) * noise)
    draws = {"strong": strong, "weak": weak, "idle": idle.round()}
    table = drivers(dict.fromkeys(SUMMARISED, result) | draws, list(draws))
    rows = {row["path"]: row for row in table.to_pylist() if row["quantity"] == "msy"}
    shares = [rows[path]["variance_share"] for path in (*draws, None)]
    assert shares == pytest.approx([0.6, 0.3, 0, 0.1], abs=0.05)
    for path, values in draws.items():
        assert rows[path]["rank_correlation"] == pytest.approx(stats.spearmanr(values, result)[0])
