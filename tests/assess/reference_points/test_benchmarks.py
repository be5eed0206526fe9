"""Benchmarks against their definitions, and the rules of status."""

from dataclasses import replace

import numpy as np
import pyarrow.compute as pc
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import least_squares

from otolith.assess.advice.projections.advice import advice_tables
from otolith.assess.advice.projections.outlook import outlook_of
from otolith.assess.advice.projections.paths import Paths
from otolith.assess.advice.reference_points.benchmarks import benchmark_tables
from otolith.assess.advice.reference_points.named import named_f
from otolith.assess.advice.reference_points.simulation import Simulation
from otolith.assess.dynamics.equilibrium import per_recruit
from otolith.assess.dynamics.recruitment import BEVERTON_HOLT, MEAN, RICKER
from otolith.assess.inference import fit_model
from otolith.assess.model import build_model, evaluate_model
from otolith.assess.model.external_curve import with_external_curve
from otolith.assess.model.solution import shared_estimates
from otolith.assess.model.terminal_reader import terminal_of
from otolith.schemas.errors import SettingError
from otolith.schemas.stock.projections import FutureRecruitment, Harvest
from otolith.schemas.stock.reference_points import ExternalCurve, ReferencePoints, SimulatedMsy
from tests.assess.projections.made_up import AGES, regime_of, series
from tests.assess.small_stock import small_inputs, small_stock
from tests.replays import black_sea_bass_2005
from tests.replays.printed import column


@pytest.fixture(scope="module")
def fit():
    return fit_model(build_model(small_stock(), small_inputs()))


def with_rules(fit, changes=None, **rules):
    rules = {"simulated_msy": {"populations": 0}} | rules
    stock = small_stock({"reference_points": rules} | (changes or {}))
    return evaluate_model(build_model(stock, small_inputs()), fit.parameters)


def benchmarks(solution):
    return {
        row["benchmark"]: row for row in benchmark_tables(solution, 1)["benchmarks"].to_pylist()
    }


@given(st.floats(0.05, 1.0))
def test_f_at_a_tenth_of_the_slope_where_yield_per_recruit_is_f_over_z(mortality):
    alike = np.ones(AGES.size)
    regime = regime_of(
        mortality, landings_selectivity=alike, discards_selectivity=0 * alike, landings_weight=alike
    )
    rules = ReferencePoints()
    assert named_f(regime, "f0_1", rules) == pytest.approx(mortality * (10**0.5 - 1), rel=1e-4)
    assert np.isnan(named_f(regime, "max", rules))


def test_each_benchmark_meets_its_definition(fit):
    rows, grid = benchmarks(with_rules(fit, other_spr_percents=[45])), np.arange(0, 3, 0.001)
    states = [per_recruit(fit.regime, f) for f in grid]
    per_fish = np.array([one.landings for one in states])
    sustained = per_fish * [one.recruits for one in states]
    assert rows["msy"]["f_full"] == pytest.approx(grid[sustained.argmax()], abs=0.001)
    assert rows["max"]["f_full"] == pytest.approx(grid[per_fish.argmax()], abs=0.001)
    assert (rows["spr_30"]["spr"], rows["spr_45"]["spr"]) == pytest.approx((0.3, 0.45))
    at_75 = np.interp(0.75 * fit.status.fmsy, grid, sustained)
    assert rows["75_percent_of_msy"]["landings"] == pytest.approx(at_75, rel=1e-5)
    replacing = rows["replacement"]["recruits"] / rows["replacement"]["ssb"]
    assert replacing == pytest.approx(np.median(fit.recruits[1:] / fit.ssb[:-1]))
    assert rows["msy"]["f_current_over_f"] == fit.status.f_over_reference


def test_a_benchmarks_ages_are_where_a_long_projection_ends(fit):
    ages = benchmark_tables(fit, 1)["benchmark_ages"].filter(pc.field("benchmark") == "msy")
    paths = Paths(outlook_of(fit.model, 1), terminal_of(fit), FutureRecruitment(), count=0)
    *_, last = paths.follow(dict.fromkeys(range(2013, 2300), Harvest(f="msy")))
    assert ages["fish"].to_pylist() == pytest.approx(last.fished.numbers.ravel())


def test_where_fmsy_is_undefined_the_table_says_so_and_uses_the_proxy(fit):
    solution = with_rules(fit, max_f=0.9 * fit.status.fmsy, spr_percent=60, simulated_msy={})
    rows = benchmarks(solution)
    assert rows["msy"]["f_full"] is rows["simulated_msy"]["f_full"] is None
    assert "status is judged against spr_60" in rows["msy"]["note"]
    assert rows["75_percent_of_spr_60"]["f_full"] == pytest.approx(
        0.75 * solution.status.f_reference
    )


@pytest.mark.validate
def test_static_spr_and_exploitation_are_those_published_for_black_sea_bass():
    solution = black_sea_bass_2005.replay({"reference_points.simulated_msy.populations": 0})
    ours = benchmark_tables(solution, 1)["static_spr"].slice(11)
    for name, heading in (("spr", "static_spr"), ("exploitation", "exploitation_age1plus")):
        printed = column(black_sea_bass_2005.REPORT, "time_series", heading)[:-1]
        assert ours[name].to_pylist() == pytest.approx(printed, abs=0.0005)


def test_rules_for_the_overfished_threshold(fit):
    reference = fit.status.ssb_reference
    expected = {0.5: 0.5 * reference, "one_minus_m": 0.7 * reference, "lowest_ssb": fit.ssb.min()}
    for rule, msst in expected.items():
        assert with_rules(fit, msst=rule).status.msst == pytest.approx(msst)
    short_lived = with_rules(fit, {"natural_mortality": 0.6}, msst="one_minus_m_or_half").status
    assert short_lived.msst == 0.5 * short_lived.ssb_reference


def test_rules_for_current_f_and_spawning(fit):
    status = with_rules(fit, current_f_years=5, current_f_mean="arithmetic").status
    assert status.f_current == pytest.approx(fit.f_full[-5:].mean())
    assert status.fmsy == fit.status.fmsy

    mortality = fit[fit.model.population.mortality[-1]]
    next_year = fit.numbers_at_age[-1] * np.exp(-0.3 * mortality) @ fit.regime.spawning_output
    assert with_rules(fit, current_ssb="next_year").status.ssb_current == pytest.approx(next_year)


def test_a_closed_fishery_keeps_the_fleets_of_its_last_open_years():
    inputs, projections = small_inputs(), {"interim_years": 0, "paths": 0}
    is_open = pc.field("year") < 2012
    compositions = inputs.compositions.filter(is_open | (pc.field("kind") == "survey"))
    inputs = replace(inputs, removals=inputs.removals.filter(is_open), compositions=compositions)
    closed = fit_model(build_model(small_stock({"projections": projections}), inputs))
    assert closed.f_full[-1] == 0
    assert closed.status.f_current == pytest.approx(closed.f_full[-3:].mean())

    earlier = build_model(small_stock({"years": [2001, 2011]}), inputs)
    last_open = evaluate_model(earlier, shared_estimates(closed, earlier))
    assert closed.status.fmsy == pytest.approx(last_open.status.fmsy)
    at_age = closed.regime.landings_selectivity * closed.status.fmsy
    z = (
        closed.regime.natural_mortality
        + at_age
        + closed.regime.discards_selectivity * closed.status.fmsy
    )
    landed = closed.numbers_at_age[-1] * at_age / z * (1 - np.exp(-z))
    advised = series(advice_tables(closed, None, 1), "landed_fish", scenario="overfishing_limit")
    assert advised[0] == pytest.approx(landed.sum())


@pytest.mark.parametrize("measure", ["sum", "sum_of_landings"])
def test_status_does_not_depend_on_how_f_is_measured(fit, measure):
    apical = with_rules(fit, current_years=1).status
    summed = with_rules(fit, {"fishing.full_f": measure}, current_years=1).status
    assert summed.fmsy > apical.fmsy
    assert summed.f_over_reference == pytest.approx(apical.f_over_reference, rel=1e-6)


@given(st.sampled_from(["beverton_holt", "ricker"]), st.integers(0, 1000))
def test_the_external_curve_is_the_least_squares_fit(curve, seed):
    regime, random = regime_of(), np.random.default_rng(seed)
    per_recruit_unfished, given = regime.unfished_spawning_per_recruit, ExternalCurve(curve=curve)

    def log_curve(ssb, log_r0, h):
        unfished = np.exp(log_r0) * per_recruit_unfished
        if curve == "ricker":
            return np.log(ssb / per_recruit_unfished) + h * (1 - ssb / unfished)
        return log_r0 + np.log(0.8 * h * ssb / (0.2 * unfished * (1 - h) + (h - 0.2) * ssb))

    ssb = 1e6 * per_recruit_unfished * random.uniform(0.05, 1, 30)
    log_recruits = log_curve(ssb, np.log(1e6), 0.7) + random.normal(0, 0.3, 30)
    bounds = np.transpose([(5, 25), given.steepness_range])
    best = least_squares(lambda x: log_curve(ssb, *x) - log_recruits, (14, 0.7), bounds=bounds)

    ours = with_external_curve(regime, ssb, np.exp(log_recruits), given, corrects=True)
    squares = ((log_curve(ssb, np.log(ours.r0), ours.steepness) - log_recruits) ** 2).sum()
    assert squares <= 2 * best.cost + 1e-7
    assert ours.bias == pytest.approx(np.exp(squares / 29 / 2))


def test_the_external_curve_serves_status_and_projections_but_not_the_fit(fit):
    projections = {"management_years": 200, "paths": 0, "standard": ["f_reference"]}
    curve = {"years": [2003, 2012], "steepness_bounds": [0.6, 0.9]}
    solution = with_rules(fit, {"projections": projections}, external_curve=curve)
    assert solution.objective == pytest.approx(fit.objective)
    assert solution.status.msy != pytest.approx(fit.status.msy, rel=0.01)
    assert series(advice_tables(solution, None, 1), "landings")[-1] == pytest.approx(
        solution.status.msy
    )
    with pytest.raises(SettingError, match="at least 3 years"):
        with_rules(fit, external_curve={"years": [2011, 2020]})


def test_the_external_curves_bootstrap_moves_no_estimate(fit):
    curve = {"steepness_bounds": [0.6, 0.9]}
    states = [with_rules(fit, external_curve=curve | {"bootstrap": count}) for count in (0, 50)]
    without, with_it = (benchmark_tables(one, 1)["benchmark_ranges"].to_pylist() for one in states)
    assert [row["estimate"] for row in without] == [row["estimate"] for row in with_it]
    assert {(row["trials"], row["p05"]) for row in without} == {(0, None)}
    (msy,) = (row for row in with_it if row["quantity"] == "msy")
    assert msy["p05"] < msy["estimate"] == pytest.approx(states[0].status.msy)
    assert msy["p95"] > msy["estimate"] and msy["trials"] == 50


def test_an_msy_far_beyond_any_estimated_stock_is_flagged(fit):
    # These recruits rise in step with spawners, so the curve has no ceiling in sight.
    assert "times the highest" in benchmarks(with_rules(fit, external_curve={}))["msy"]["note"]
    assert benchmarks(with_rules(fit))["msy"]["note"] is None


@pytest.mark.parametrize("lag_years", [0, 2])
@pytest.mark.parametrize("curve", [BEVERTON_HOLT, RICKER, MEAN])
def test_without_noise_the_simulated_msy_is_the_analytic_one(curve, lag_years):
    regime = regime_of(curve=curve)
    simulation = Simulation(regime, lag_years, 0.0, SimulatedMsy(populations=1, years=30), seed=1)
    fmsy = named_f(regime, "msy", ReferencePoints())
    recruits, *from_one = per_recruit(regime, fmsy)
    assert simulation.f_at_msy(3.0) == pytest.approx(fmsy, rel=0.005)
    assert simulation.sustained(fmsy) == pytest.approx((recruits, *recruits * np.array(from_one)))
