import numpy as np
import pytest

from otolith.assess.advice.projections.rebuilding import generation_time
from otolith.assess.model.terminal import joined
from tests.assess.projections.made_up import (
    AGES,
    described,
    project,
    regime_of,
    series,
    start_in_equilibrium,
)

DEPLETED = start_in_equilibrium(regime_of(), 0.5)
REPLICATES = joined([start_in_equilibrium(regime_of(m), 0.5) for m in np.linspace(0.17, 0.23, 9)])


def rebuilt(scenario, start=DEPLETED, replicates=REPLICATES, **goal):
    return project(start, scenario, replicates, paths=500, rebuilding=goal)


@pytest.mark.parametrize("unknown", ["f", "landings"])
@pytest.mark.parametrize("probability", [0.5, 0.9])
def test_the_solution_is_the_most_that_rebuilds_in_time(unknown, probability):
    goal = {"year": 2034, "probability": probability}
    results = rebuilt({"rebuild": unknown}, **goal)
    solved = described(results)[f"rebuilding_{unknown}"]
    harder = project(
        DEPLETED, {unknown: solved * 1.002}, REPLICATES, paths=500, management_years=12
    )
    assert series(results, "year")[-1] == series(harder, "year")[-1] == 2034
    assert series(harder, "p_rebuilt")[-1] < probability <= series(results, "p_rebuilt")[-1]


def test_a_stock_that_can_rebuild_in_ten_years_has_ten():
    assert described(rebuilt({"rebuild": "f"}))["rebuilding_deadline"] == 2023 + 9


def test_a_slower_one_has_its_shortest_time_plus_a_generation():
    slow = start_in_equilibrium(regime_of(0.1, steepness=0.4), 0.05, scale=0.1)
    closed = described(project(slow, {"f": 0}, paths=500, management_years=80))
    solved = described(rebuilt({"rebuild": "f"}, slow, None))
    assert solved["earliest_year"] == closed["rebuilt_year"] > 2032
    expected = closed["rebuilt_year"] + np.ceil(closed["generation_time"])
    assert solved["rebuilding_deadline"] == solved["rebuilt_year"] == expected


def test_a_stock_that_falls_below_its_target_again_is_not_rebuilt():
    healthy = start_in_equilibrium(regime_of(), 0.1)
    years = [described(project(healthy, {"f": f}, paths=0))["rebuilt_year"] for f in (0.1, 0.6)]
    assert years == [2023, None]


def test_generation_time_of_a_cohort_that_spawns_alike_at_all_ages():
    regime = regime_of(0.4, spawning_output=np.ones(AGES.size))
    assert generation_time(regime, first_age=1) == pytest.approx(1 / (1 - np.exp(-0.4)))


def test_a_plan_can_be_kept_from_overfishing():
    free, held = (
        rebuilt({"rebuild": "landings"}, year=2045, max_p_overfishing=limit)
        for limit in (None, 0.3)
    )
    assert series(free, "p_overfishing")[2:].max() > 0.5
    assert series(held, "p_overfishing")[2:].max() == pytest.approx(0.3, abs=0.005)


@pytest.mark.parametrize(
    ("goal", "f", "note"),
    [
        ({"year": 2024}, 0, "Even with no fishing the stock does not rebuild by 2024"),
        ({"target_ssb": 1e-9}, 3, "even at the highest F"),
        ({"target_ssb": 1e9}, None, "Even 100 years of no fishing"),
    ],
)
def test_a_goal_with_no_solution_says_so(goal, f, note):
    row = described(rebuilt({"rebuild": "f"}, **goal))
    assert row["rebuilding_f"] == f
    assert note in row["note"]
