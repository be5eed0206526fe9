"""Reference points and projections of a stock of two groups, which need no code of their own."""

import numpy as np
import pytest

from otolith.assess.advice.reference_points.simulation import Simulation
from otolith.assess.dynamics.equilibrium import per_recruit
from otolith.assess.dynamics.groups import Groups
from otolith.assess.dynamics.mortality import numbers_per_recruit
from otolith.assess.model.status import Recent, status
from otolith.assess.model.terminal import joined, stacked_regimes
from otolith.schemas.stock.reference_points import ReferencePoints, SimulatedMsy
from tests.assess.projections.made_up import (
    AGES,
    described,
    project,
    regime_of,
    series,
    start_at,
    start_in_equilibrium,
    with_unfished,
)

# The searches are compiled a second time for groups.
pytestmark = pytest.mark.validate

TURNING_MALE = 1 / (1 + np.exp(7.0 - AGES))
SEXES = Groups(np.array([0.9, 0.1]), np.array([[[1 - h, h], [0, 1]] for h in TURNING_MALE]))


def with_like_sexes(regime):
    by_age = {name: one for name, one in regime._asdict().items() if np.ndim(one)}
    return regime._replace(groups=SEXES, **{name: np.tile(one, 2) for name, one in by_age.items()})


def test_sexes_that_are_alike_give_the_reference_points_of_one():
    one, two = regime_of(), with_like_sexes(regime_of())
    recent, rules = Recent(0.2, 3000, 1e6, 0.2, 3000), ReferencePoints()
    assert status(two, recent, rules)[:-1] == pytest.approx(status(one, recent, rules)[:-1])
    settings = SimulatedMsy(populations=20, years=30)
    simulated = [Simulation(each, 1, 0.5, settings, seed=1).sustained(0.2) for each in (one, two)]
    assert simulated[1] == pytest.approx(simulated[0])


@pytest.mark.parametrize("lag_years", [0, 2])
@pytest.mark.parametrize("rule", [{"landings": 500}, {"f": 0.3, "shares": {"line": 1, "sport": 0}}])
def test_sexes_that_are_alike_give_the_projections_of_one(rule, lag_years):
    one = start_in_equilibrium(regime_of(), 0.2, scale=0.7)
    two = one._replace(
        regime=stacked_regimes([with_like_sexes(regime_of())]),
        numbers=np.concatenate([0.4 * one.numbers, 0.6 * one.numbers]),
        landed_by_fleet=np.tile(one.landed_by_fleet, (1, 2, 1)),
        discarded_by_fleet=np.tile(one.discarded_by_fleet, (1, 2, 1)),
    )
    expected, found = (
        project(each, rule, joined([each] * 3), paths=12, lag_years=lag_years)
        for each in (one, two)
    )
    for column in ("ssb", "recruits", "landings", "dead_discards", "f_full"):
        assert series(found, column, "p25") == pytest.approx(series(expected, column, "p25"))
    times = [described(each)["generation_time"] for each in (expected, found)]
    assert times[1] == pytest.approx(times[0])


def test_a_projection_of_unlike_sexes_settles_at_their_equilibrium():
    alike, is_female = with_like_sexes(regime_of()), np.repeat([1.0, 0.0], AGES.size)
    regime = with_unfished(
        alike._replace(
            spawning_output=alike.spawning_output * is_female,
            natural_mortality=0.3 - 0.1 * is_female,
        )
    )
    unfished = numbers_per_recruit(regime.natural_mortality, SEXES) * regime.r0
    start = start_at(regime, unfished, last_ssb=3000, f_current=0.2)
    results = project(start, {"f": 0.25}, management_years=150, paths=0)
    settled = per_recruit(regime, 0.25)
    assert series(results, "ssb")[-1] == pytest.approx(settled.recruits * settled.spawning)
    assert series(results, "landings")[-1] == pytest.approx(settled.recruits * settled.landings)
