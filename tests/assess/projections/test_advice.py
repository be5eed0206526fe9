"""Advice from a fitted model and its ensemble."""

import numpy as np
import pyarrow.compute as pc
import pytest

from otolith.assess.advice.projections.advice import advice_tables
from otolith.assess.advice.projections.checks import check_projections
from otolith.assess.dynamics.recruitment import MEAN
from otolith.assess.inference.ensemble.refitting import Ensemble
from otolith.assess.model import build_model
from otolith.assess.model.terminal import joined
from otolith.assess.model.terminal_reader import terminal_of
from otolith.schemas.errors import SettingError
from tests.assess.projections.fresh_draws import P_STARS, fitted, kept_starts, shares_that_overfish
from tests.assess.projections.made_up import (
    described,
    project,
    regime_of,
    series,
    start_in_equilibrium,
)
from tests.assess.small_stock import small_inputs, small_stock

REPLICATES = 600


@pytest.fixture(scope="module")
def fit():
    return fitted()


@pytest.fixture(scope="module")
def replicates(fit):
    return kept_starts(fit, REPLICATES)


@pytest.fixture(scope="module")
def advice(fit, replicates):
    return advice_tables(fit, replicates, seed=1)


@pytest.mark.validate
def test_on_fresh_draws_the_advised_catch_overfishes_with_probability_p_star(fit, advice):
    for scenario, shares in shares_that_overfish(fit, advice, REPLICATES).items():
        p_star = P_STARS[scenario]
        # Both the advice and this check rest on a sample of replicates.
        error = np.sqrt(2 * p_star * (1 - p_star) / REPLICATES)
        assert shares == pytest.approx(p_star, abs=2 * error)


def test_the_monte_carlo_error_counts_replicates_or_else_paths(fit, advice):
    # At current F a replicate overfishes on all of its paths or on none.
    share, error = (
        series(advice, column, scenario="f_current")[0]
        for column in ("p_overfishing", "p_overfishing_error")
    )
    assert error == pytest.approx(np.sqrt(share * (1 - share) / (REPLICATES - 1))) and error > 0
    alone = series(advice_tables(fit, None, 1), "p_overfishing_error", scenario="overfishing_limit")
    assert alone[-1] == pytest.approx(np.sqrt(0.25 / 6000), rel=0.001)


def test_the_acceptable_catch_lies_under_the_overfishing_limit(advice):
    landings, limit, risk = (
        series(advice, column, scenario="acceptable_catch")[2:]
        for column in ("landings", "overfishing_limit", "p_overfishing")
    )
    assert (landings < limit).all()
    assert risk == pytest.approx(0.3, abs=0.001)
    assert limit[0] == pytest.approx(series(advice, "landings", scenario="overfishing_limit")[2])
    assert series(advice, "landings", "deterministic", "acceptable_catch")[2:] == pytest.approx(
        landings
    )


def test_scenarios_share_their_random_numbers(advice):
    recruits = [series(advice, "recruits", "p95", name) for name in ("f_current", "f_75_percent")]
    assert recruits[0][:3].tolist() == recruits[1][:3].tolist()
    assert recruits[0][3] != recruits[1][3]


@pytest.mark.parametrize(
    "changes",
    [
        {"projections.standard": ["acceptable_catch"]},
        {"projections.scenarios": {"low": {"f": 0.1, "recruitment": {"source": "mean"}}}},
        {"projections.rebuilding.year": 2030},
        {"projections.management_years": 6},
        {"reference_points.simulated_msy.populations": 0, "retrospective.peels": 0},
    ],
)
def test_switching_one_part_on_or_off_changes_no_other_result(advice, replicates, changes):
    changed = advice_tables(fitted(changes), replicates, seed=1)
    for table in ("advice", "projections", "advice_by_fleet"):
        is_shared = (pc.field("scenario") == "acceptable_catch") & (pc.field("year") <= 2017)
        assert changed[table].filter(is_shared).equals(advice[table].filter(is_shared))


def test_switching_projections_off_changes_no_replicate(fit):
    off = fitted({"projections.management_years": 0})
    with_them, without = (Ensemble(one, 1).batch(range(1, 6)) for one in (fit, off))
    assert without.terminal is None
    assert advice_tables(off, None, seed=1) == {}
    assert all(table.equals(without.tables[name]) for name, table in with_them.tables.items())


def test_without_an_ensemble_there_is_a_limit_but_no_acceptable_catch(fit, advice):
    alone = advice_tables(fit, None, seed=1)
    assert "acceptable_catch" not in alone["advice"]["scenario"].to_pylist()
    assert "needs stochastic paths from an ensemble" in described(alone, "acceptable_catch")["note"]
    assert series(alone, "landings", scenario="overfishing_limit").min() > 0
    deterministic = (series(one, "ssb", "deterministic", "f_current") for one in (alone, advice))
    assert np.array_equal(*deterministic)


def test_a_start_has_the_fits_recent_landings_fleets_and_release_mortality(fit):
    start = terminal_of(fit)
    line, sport = (one for one in fit.model.series if one.kind == "landings")
    (sport_catch,) = (one for one in fit.model.components if one.fleet == "sport")
    at_age = fit[fit.model.population.mean_numbers] * fit[sport_catch.selectivity]
    mean_weight = (at_age * fit[sport_catch.weight]).sum(axis=1) / at_age.sum(axis=1)
    landed = 1.1 * fit[line.predicted][-3:]
    landed += 1000 * fit[sport.predicted][-3:] * mean_weight[-3:]
    assert start.landings_current.item() == pytest.approx(landed.mean())
    assert start.landed_by_fleet.sum(axis=0).ravel() == pytest.approx(
        fit.regime.landings_selectivity
    )
    assert start.release_mortality.ravel() == pytest.approx([0.3, np.nan], nan_ok=True)


def test_interim_years_and_later_changes_follow_their_rules():
    interim = {2021: {"landings": 300}, 2022: {"f": "current", "times": 0.5}}
    scenario = {"f": "spr_40", "then": {2025: {"landed_fish": 50_000}}}
    start = start_in_equilibrium(regime_of(), 0.2)
    results = project(start, scenario, interim=interim, paths=0)
    rows = results["advice"].to_pylist()
    assert [row["period"] for row in rows] == ["interim"] * 2 + ["management"] * 5
    assert (rows[0]["landings"], rows[1]["f_full"]) == pytest.approx((300, 0.1))
    assert [row["landed_fish"] for row in rows[4:]] == pytest.approx([50_000] * 3)
    assert described(results)["rule"] == "F40%; from 2025, landings of 50,000 fish"


def test_p_star_can_scale_each_fits_own_reference_f():
    fits = joined([start_in_equilibrium(regime_of(m), 0.2) for m in (0.1, 0.15, 0.2, 0.25, 0.3)])
    base = fits.of_fits([2])
    f = series(project(base, {"f_p_star": 0.25}, fits, paths=50), "f_full", "deterministic")
    assert f[2:] == pytest.approx(fits.f_reference[1])


def test_where_fmsy_is_undefined_the_proxy_stands_in_and_a_note_says_so():
    # Fish that gain no weight are best all caught.
    regime = regime_of(curve=MEAN, landings_weight=np.ones(12), discards_selectivity=np.zeros(12))
    start = start_in_equilibrium(regime, 0.2)
    results = project(start, {"f": "msy"}, paths=0)
    assert series(results, "f_full")[2:] == pytest.approx(start.f_reference.item())
    assert "no Fmsy in this fit, so the SPR proxy stands in" in described(results)["note"]


def test_without_a_reference_f_there_is_no_limit_rather_than_one_of_zero():
    results = advice_tables(
        fitted({"reference_points.max_f": 0.01, "projections.rebuilding.year": 2030}), None, seed=1
    )
    assert np.isnan(series(results, "landings", scenario="overfishing_limit")[2:]).all()
    assert series(results, "landings", scenario="f_current").min() > 0
    assert "Raise reference_points.max_f" in described(results, "overfishing_limit")["note"]
    assert "no reference SSB" in described(results, "rebuilding")["note"]


@pytest.mark.parametrize(
    ("settings", "path", "words"),
    [
        ({"shares": {"lime": 0.5, "sport": 0.5}}, "shares.lime", "Did you mean 'line'"),
        ({"shares": {"line": 1}}, "shares", "'sport' has no share"),
        ({"shares": {"line": 0.5, "sport": 0.6}}, "", "add up to 1.1"),
        ({"sectors": {"all": ["line", "trap"]}}, "sectors.all", "no fleet 'trap'"),
        (
            {"sectors": {"all": ["line", "sport"]}, "shares": {"all": 0.5, "line": 0.5}},
            "shares",
            "more than one share",
        ),
        ({"interim": {2015: {"f": 0.1}}}, "interim.2015", "no interim year"),
        ({"interim": {"rebuild": "f"}}, "", "cannot be solved for"),
        ({"rebuilding": {"year": 10}}, "rebuilding.year", "calendar year"),
        ({"recruitment": {"source": "mean", "years": [1990, 2005]}}, "recruitment.years", "2001"),
        ({"scenarios": {"a": {"f": "fmsy"}}}, "scenarios.a.f", "one of current"),
        ({"scenarios": {"a": {"f": 0.1, "landings": 5}}}, "scenarios.a", "exactly one"),
        ({"scenarios": {"a": {"f": 0, "then": {2090: {"f": 1}}}}}, "scenarios.a.then.2090", "2019"),
        (
            {"interim": {"moratorium": {"release_mortality": {"spurt": 0.1}}}},
            "interim.moratorium.release_mortality.spurt",
            "Did you mean 'sport'",
        ),
    ],
)
def test_a_mistake_is_named_before_anything_is_fitted(settings, path, words):
    with pytest.raises(SettingError, match=words) as raised:
        check_projections(build_model(small_stock({"projections": settings}), small_inputs()))
    assert raised.value.path == f"projections.{path}".rstrip(".")
