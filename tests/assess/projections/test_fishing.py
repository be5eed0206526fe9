"""One year's arithmetic, against Baranov's equation written out."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import brentq

from otolith.assess.advice.projections.paths import Paths
from otolith.assess.advice.projections.scenarios import schedule_of
from otolith.schemas.stock.projections import FutureRecruitment, Scenario
from tests.assess.projections.made_up import (
    AGES,
    described,
    outlook_with,
    project,
    regime_of,
    series,
    start_at,
    start_in_equilibrium,
)

ONE_YEAR = {"interim_years": 0, "management_years": 1, "paths": 0}
BY_AGE = st.lists(st.floats(0.01, 1), min_size=AGES.size, max_size=AGES.size).map(np.array)


def baranov(regime, numbers, f, selectivity, weight=1.0):
    total = regime.landings_selectivity + regime.discards_selectivity
    mortality = regime.natural_mortality + f * total
    return sum(numbers * f * selectivity / mortality * (1 - np.exp(-mortality)) * weight)


def first_year(start, scenario, **settings):
    outlook = outlook_with(**ONE_YEAR | settings)
    paths = Paths(outlook, start, FutureRecruitment(), count=0)
    (step,) = paths.follow(schedule_of(outlook, Scenario(**scenario), outlook.last_year))
    return step.fished


@given(BY_AGE, BY_AGE, BY_AGE, st.floats(0, 0.999), st.booleans())
def test_f_is_solved_for_any_landings_that_can_be_taken(shape, landed, discarded, share, in_fish):
    regime = regime_of(landings_selectivity=landed**4, discards_selectivity=discarded**4)
    start = start_at(regime, 1e6 * shape**6, last_ssb=3000, f_current=0.2)
    numbers = first_year(start, {"f": 0}).numbers.ravel()

    def landings(f):
        weight = 1.0 if in_fish else regime.landings_weight
        return baranov(regime, numbers, f, regime.landings_selectivity, weight)

    asked = share * landings(3.0)
    year = first_year(start, {"landed_fish" if in_fish else "landings": asked})
    expected = brentq(lambda f: landings(f) - asked, 0, 3, xtol=1e-14)
    assert year.f.item() == pytest.approx(expected, rel=1e-6, abs=1e-12)


@pytest.mark.parametrize("key", ["landings", "landed_fish"])
def test_a_catch_that_cannot_be_taken_is_capped_and_its_shortfall_reported(key):
    regime = regime_of()
    start = start_in_equilibrium(regime, 0.3)
    selected = start.numbers[:, 0], 2.0, regime.landings_selectivity
    most = baranov(regime, *selected, regime.landings_weight)
    asked = 3 * (most if key == "landings" else baranov(regime, *selected))

    results = project(start, {key: asked}, max_f=2, **ONE_YEAR)
    (row,) = results["advice"].to_pylist()
    assert (row["f_full"], row["p_shortfall"]) == (2, 1)
    assert (row["landings"], row["shortfall"]) == pytest.approx((most, 2 * most))
    assert "100% of paths cannot give the landings" in described(results)["note"]


def test_a_stock_fished_to_nothing_gives_numbers_and_no_nulls():
    start = start_in_equilibrium(regime_of(steepness=0.25), 0.02)
    results = project(start, {"landings": 1e9}, management_years=300, paths=20)
    assert series(results, "ssb")[-1] < 1e-6
    assert not any(column.null_count for column in results["advice"].columns)


def test_with_no_lag_recruits_and_landings_agree_with_the_same_years_spawning():
    regime = regime_of(landings_selectivity=np.full(AGES.size, 0.8))
    year = first_year(start_in_equilibrium(regime, 0.2), {"landings": 4000}, lag_years=0)
    depletion = year.ssb.item() / (regime.r0 * regime.unfished_spawning_per_recruit)
    curve = 0.8 * regime.r0 * 0.7 * depletion / (0.2 * 0.3 + 0.5 * depletion)
    assert year.recruits.item() == pytest.approx(regime.bias * curve)
    caught = year.numbers.ravel(), year.f.item(), regime.landings_selectivity
    assert baranov(regime, *caught, regime.landings_weight) == pytest.approx(4000)


@pytest.mark.parametrize("rule", [{"f": 0.3}, {"landings": 500}, {"p_star": 0.5}])
@pytest.mark.parametrize("line_share", [0.0, 0.43])
def test_fleets_land_their_shares(rule, line_share):
    start = start_in_equilibrium(regime_of(), 0.2)
    shares = {"commercial": line_share, "sport": 1 - line_share}
    results = project(start, rule, shares=shares, sectors={"commercial": ["line"]}, paths=50)
    by_fleet = np.reshape(results["advice_by_fleet"]["landings"], (-1, 2))
    assert by_fleet.sum(axis=1) == pytest.approx(series(results, "landings"))
    assert by_fleet[2:, 0] / by_fleet[2:].sum(axis=1) == pytest.approx(line_share, abs=1e-6)
    assert by_fleet[0, 0] / by_fleet[0].sum() > 0.44, "interim years keep the current shares"
    assert (series(results, "dead_discards")[2:] > 0).all() == (line_share > 0)


def test_shares_leave_full_f_as_the_f_of_the_most_heavily_fished_age():
    start = start_in_equilibrium(regime_of(), 0.2)
    year = first_year(start, {"f": 0.3, "shares": {"line": 0.9, "sport": 0.1}})
    survival = year.survivors()[1:-1] / year.numbers[:-2]
    assert (-np.log(survival) - 0.2).max() == pytest.approx(0.3)


@pytest.mark.parametrize("sport_mortality", [None, 0.6])
def test_a_moratorium_turns_landings_into_releases_of_which_some_die(sport_mortality):
    regime = regime_of()
    start = start_in_equilibrium(regime, 0.4)
    given = {"sport": sport_mortality} if sport_mortality else {}
    year = first_year(start, {"moratorium": {"effort": 0.9, "release_mortality": given}})

    line, sport = start.landed_by_fleet[..., 0]
    legal_sized = 0.9 * 0.4 * (0.25 * line + (sport_mortality or 0) * sport)
    undersized = 0.9 * 0.4 * regime.discards_selectivity
    mortality = 0.2 + legal_sized + undersized
    exposed = start.numbers[:, 0] * (1 - np.exp(-mortality)) / mortality
    weight = legal_sized * regime.landings_weight + undersized * regime.discards_weight
    assert year.landings.item() == 0
    assert year.f.item() == pytest.approx(mortality.max() - 0.2)
    assert year.discarded_fish.item() == pytest.approx(exposed @ (legal_sized + undersized))
    assert year.dead_discards.item() == pytest.approx(exposed @ weight)


def test_each_path_draws_its_own_effort_under_a_moratorium():
    start = start_in_equilibrium(regime_of(), 0.4)
    results = project(start, {"moratorium": {"effort": [0.8, 1.0]}}, paths=4000)
    middle, low = (series(results, "f_full", name)[2:] for name in ("deterministic", "p05"))
    assert low / middle == pytest.approx(0.81 / 0.9, abs=0.003)
