"""Each rule on either side of its limits, from figures made up for the purpose."""

import math

import pytest

from otolith.assess.diagnostics.figures import figure_tables
from otolith.assess.diagnostics.scorecard import scorecard_tables
from otolith.schemas.results import FITS
from otolith.schemas.results.diagnostics import MEMBERS
from otolith.schemas.stock.diagnostics import Diagnostics, Scorecard
from tests.assess.diagnostics.support import fitted


@pytest.fixture(scope="module")
def base():
    fit = fitted()
    # The cases below count on these.
    assert 1.05 < fit.status.ssb_over_msst < 2
    assert 0.5 < fit.status.f_over_reference < 0.95
    return fit


def marked(base, test, figures, **limits):
    members = [{"analysis": name, "member": 1} for name in ("retrospective", "jitter")]
    tables = figure_tables(figures) | {
        "fits": FITS.from_rows(one | {"converged": True, "objective": 0} for one in members),
        "members": MEMBERS.from_rows(members),
    }
    card = scorecard_tables(base, tables, Diagnostics(), Scorecard(**limits))["scorecard"]
    (row,) = (row for row in card.to_pylist() if row["test"] == test)
    assert row["meaning"].endswith(".") and row["rule"].endswith(".")
    return row["mark"]


def of(subject="base", **figures):
    return {test: {subject: value} for test, value in figures.items()}


def bounded(name, estimate):
    return of(parameters_on_bounds=1) | of(name, on_bound=estimate)


def jittered(same, gain):
    return of(jitter_starts=10, jitter_same_optimum=same, jitter_gain=gain)


def profiled(path, gain=0.0, rise=9.0, conflict=0.0):
    figures = of(path, profile_converged=1, profile_best=1, profile_gain=gain, profile_rise=rise)
    return figures | of(f"{path}: index.trawl", profile_conflict=conflict)


def forecast(mase, count):
    return of("all indices", mase=mase, mase_forecasts=count)


def recovered(bias, error=0.01, converged=1.0):
    figures = of("f_current", self_test_bias=bias, self_test_bias_error=error)
    return figures | of(self_test_converged=converged)


def moved(analysis, *ssb_changes):
    changes = {f"run {place}": change for place, change in enumerate(ssb_changes)}
    return {f"{analysis}_ssb_change": changes}


def distant(on_curve, estimated):
    distances = {"recruits on the curve": on_curve, "recruits estimated": estimated}
    return {"production_ssb_distance": distances}


CASES = [
    ("gradient", of(max_gradient=9e-4), "pass"),
    ("gradient", of(max_gradient=2e-3), "fail"),
    ("hessian", of(hessian_positive_definite=0), "fail"),
    ("bounds", bounded("fleets.trawl.age_composition.log_theta", 10), "pass"),
    ("bounds", bounded("fleets.trawl.age_composition.log_theta", -10), "caution"),
    ("bounds", bounded("recruitment.steepness", 0.99), "fail"),
    ("correlations", of("a and b", max_correlation=-0.99995), "fail"),
    ("jitter", jittered(5, 0.009), "pass"),
    ("jitter", jittered(4, 0), "caution"),
    ("jitter", jittered(9, 0.4), "caution"),
    ("jitter", jittered(9, 0.6), "fail"),
    ("profiles", profiled("natural_mortality", gain=1.9, rise=1.9, conflict=5.3), "pass"),
    ("profiles", profiled("natural_mortality", gain=30), "caution"),
    ("profiles", profiled("natural_mortality", conflict=5.5), "caution"),
    ("profiles", profiled("recruitment.log_r0", rise=1.9), "caution"),
    ("profiles", profiled("recruitment.log_r0", gain=0.6), "fail"),
    ("residual_runs", {"runs_p": {"a": 0.03, "b": 0.5, "c": math.nan}}, "pass"),
    ("residual_runs", {"runs_p": {"a": 0.006, "b": 0.5, "c": math.nan}}, "caution"),
    ("residual_runs", {"runs_p": {"a": 0.004, "b": 0.5, "c": math.nan}}, "fail"),
    ("retrospective", {"mohns_rho": {"ssb": 0.19, "f_full": -0.14, "recruits": 2}}, "pass"),
    ("retrospective", {"mohns_rho": {"ssb": 0.19, "f_full": -0.16}}, "caution"),
    ("retrospective", {"mohns_rho": {"ssb": 0.31, "f_full": 0}}, "fail"),
    ("hindcast", forecast(0.99, 5), "pass"),
    ("hindcast", forecast(2.1, 4), "caution"),
    ("hindcast", forecast(2.1, 5), "fail"),
    ("hindcast", {}, "caution"),
    ("self_test", recovered(0.3, error=0.11), "pass"),
    ("self_test", recovered(-0.13), "caution"),
    ("self_test", recovered(0, converged=0.8), "caution"),
    ("self_test", recovered(0.23), "fail"),
    ("reweighting", moved("reweighting", 0.1) | of(reweighting_settled=1), "pass"),
    ("reweighting", moved("reweighting", 0.1) | of(reweighting_settled=0), "caution"),
    ("leave_one_out", moved("leave_one_out", 0.19), "pass"),
    ("leave_one_out", moved("leave_one_out", 3), "caution"),
    ("leave_one_out", moved("leave_one_out", math.nan), "caution"),
    ("leave_one_out", moved("leave_one_out", 3, -0.5), "fail"),
    ("sensitivities", moved("sensitivity", 3, 0), "pass"),
    ("sensitivities", moved("sensitivity", -0.5, 0), "caution"),
    ("sensitivities", moved("sensitivity", -0.5, -0.6, 0), "fail"),
    ("age_structured_production", distant(0.29, 0.9), "pass"),
    ("age_structured_production", distant(0.9, 0.2), "caution"),
    ("age_structured_production", distant(0.8, 0.8), "fail"),
]


@pytest.mark.parametrize(("test", "figures", "mark"), CASES)
def test_the_mark_follows_the_rule(base, test, figures, mark):
    assert marked(base, test, figures) == mark


def test_the_stock_file_sets_the_limits(base):
    rho = {"mohns_rho": {"ssb": 0.29, "f_full": 0}}
    assert marked(base, "retrospective", rho, mohns_rho=(-0.22, 0.3)) == "pass"
    assert marked(base, "residual_trend", of("a", trend_p=0.02), fail_p=0.03) == "fail"
    assert marked(base, "leave_one_out", moved("leave_one_out", 0.4), status_change=0.5) == "pass"
