"""One year of a population, against examples worked by hand and against its own limits."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import quad
from scipy.optimize import fsolve

from otolith.assess.dynamics.groups import Groups, a_year_older
from otolith.assess.dynamics.mortality import (
    numbers_per_recruit,
    spawning_through_life,
    survivorship,
)
from otolith.assess.dynamics.observing import draw_compositions, proportions, selected
from otolith.assess.dynamics.recruitment import (
    BEVERTON_HOLT,
    MEAN,
    RICKER,
    coefficients,
    equilibrium_recruits,
    recruits_on_curve,
)
from otolith.assess.dynamics.solving import solve_f
from otolith.assess.dynamics.year import LifeCycle, Population, Year

HALF = np.log(2)
# All recruits are female. Of those that live through ages 1, 2 and 3, these shares turn male.
TURNING = np.array([0.0, 0.5, 1.0])
PROTOGYNOUS = Groups(np.array([1.0, 0.0]), np.array([[[1 - h, h], [0, 1]] for h in TURNING]))


def random_groups(random, count, ages):
    return Groups(random.dirichlet(np.ones(count)), random.dirichlet(np.ones(count), (ages, count)))


def steady(output, groups=None, recruits=1.0, time=0.0):
    return LifeCycle(output, time, lambda year, ssb: recruits, groups)


def test_a_year_worked_by_hand():
    # Half of each age dies, and a quarter of those deaths are the fleet's.
    life = LifeCycle(np.array([0.0, 1.0, 3.0]), 1.0, lambda year, ssb: year + ssb)
    year = Year(Population(2000, np.array([800.0, 400.0, 200.0]), (7.0,)), np.full(3, HALF), life)
    assert year.catch(np.full(3, HALF / 4)) == pytest.approx(700 / 4)
    assert year.ssb == pytest.approx(200 * 1 + 100 * 3)
    later = year.next_population()
    assert later.numbers == pytest.approx([2001 + 500, 400, 200 + 100])
    assert (later.year, *later.earlier_ssb) == pytest.approx((2001, 500))


def test_recruits_come_from_the_spawning_of_as_many_years_ago_as_the_lag():
    life = LifeCycle(np.array([0.0, 1.0]), 0.0, lambda year, ssb: 10 * ssb)
    numbers, mortality = np.array([0.0, 4.0]), np.full(2, HALF)
    assert Year(Population(0, numbers, ()), mortality, life).recruits == 40
    assert numbers[0] == 0, "a trial F must leave the population as it was"
    later = Year(Population(0, numbers, (1.0, 2.0)), mortality, life).next_population()
    assert (later.numbers[0], later.earlier_ssb) == (20, (2, 4))


def test_females_turn_male_as_they_age():
    females, males = [100.0, 40.0, 10.0], [0.0, 6.0, 20.0]
    older = a_year_older(np.array(females + males), PROTOGYNOUS)
    assert older.tolist() == [0, 100, 20, 0, 0, 6 + 20 + 20 + 10]


def test_a_protogynous_equilibrium_worked_by_hand():
    # A quarter reach age 3, half of them female. Those turn male a year on: 1/8 + 2 (1/16 + 1/16).
    numbers = numbers_per_recruit(np.full(6, HALF), PROTOGYNOUS)
    assert numbers == pytest.approx([1, 1 / 2, 1 / 8, 0, 0, 3 / 8])
    eggs = np.array([0.0, 1.0, 2.0, 0.0, 0.0, 0.0])
    spawned = spawning_through_life(np.full(6, HALF), eggs, 5, PROTOGYNOUS)
    assert spawned == pytest.approx([0, 1 / 2, 1 / 4, 0, 0])


@given(st.integers(0, 999), st.integers(1, 4), st.integers(2, 9))
def test_no_fish_is_lost_or_made(seed, count, ages):
    random = np.random.default_rng(seed)
    groups = random_groups(random, count, ages) if count > 1 else None
    numbers, mortality = random.uniform(0.1, 2, (2, count * ages))
    year = Year(Population(0, numbers, (1.0,)), mortality, steady(numbers, groups))
    assert year.survivors().sum() + year.catch(mortality) == pytest.approx(numbers.sum())


@given(st.integers(0, 999), st.integers(1, 4), st.integers(2, 9))
def test_the_equilibrium_is_what_a_year_leaves_unchanged(seed, count, ages):
    random = np.random.default_rng(seed)
    groups = random_groups(random, count, ages) if count > 1 else None
    mortality = 10 ** random.uniform(-3, 1, count * ages)
    numbers = numbers_per_recruit(mortality, groups)
    year = Year(Population(0, numbers, (1.0,)), mortality, steady(numbers, groups))
    assert year.next_population().numbers == pytest.approx(numbers, rel=1e-9)


def test_groups_that_keep_apart_are_each_a_stock_of_their_own():
    apart = Groups(np.array([0.3, 0.7]), np.tile(np.eye(2), (4, 1, 1)))
    mortality = np.linspace(0.1, 0.9, 8)
    alone = [0.3 * survivorship(mortality[:4]), 0.7 * survivorship(mortality[4:])]
    assert numbers_per_recruit(mortality, apart) == pytest.approx(np.ravel(alone), rel=1e-12)


@given(st.floats(0.01, 1), st.floats(0, 3))
def test_a_catch_is_f_times_the_fish_alive_through_the_year(natural, f):
    life = steady(np.ones(2))
    year = Year(Population(0, np.array([5.0, 0.0]), (1.0,)), np.full(2, natural + f), life)
    integral = quad(lambda time: f * 5 * np.exp(-(natural + f) * time), 0, 1)[0]
    assert year.catch(np.full(2, f)) == pytest.approx(integral)


def test_steepness_is_the_share_of_recruits_left_at_a_fifth_of_the_spawning():
    ssb = np.array([0.2, 1.0]) * 1000 * 3.0
    on_curve = recruits_on_curve(BEVERTON_HOLT, *coefficients(BEVERTON_HOLT, 1000, 0.7, 3.0), ssb)
    assert on_curve == pytest.approx([700, 1000])


@pytest.mark.parametrize("curve", [BEVERTON_HOLT, RICKER, MEAN])
@given(st.floats(0.6, 0.99), st.floats(1, 1.5), st.floats(0.6, 1))
def test_equilibrium_recruits_replace_themselves(curve, steepness, bias, spr):
    recruits = equilibrium_recruits(curve, 1000.0, steepness, bias, spr)
    ssb = np.array(recruits * spr * 3.0)
    on_curve = recruits_on_curve(curve, *coefficients(curve, 1000.0, steepness, 3.0), ssb)
    assert bias * on_curve == pytest.approx(recruits)


@given(st.integers(0, 999))
def test_several_fleets_fs_are_solved_together(seed):
    random = np.random.default_rng(seed)
    numbers, selectivity = random.uniform(1, 9, 6), random.uniform(0, 1, (3, 6))

    def catches(f):
        mortality = 0.2 + f @ selectivity
        return f * (selectivity @ (numbers * (1 - np.exp(-mortality)) / mortality))

    asked = catches(random.uniform(0.01, 0.8, 3))
    solved = solve_f(lambda f: catches(f) / f, asked, max_f=5, start=np.full(3, 0.1))
    expected = fsolve(lambda f: catches(f) - asked, np.full(3, 0.1), xtol=1e-10)
    assert solved == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize("start", [None, np.ones(3)])
def test_a_catch_that_cannot_be_taken_gets_the_highest_f(start):
    def catch_per_f(f):
        return (1 - np.exp(-0.2 - f)) / (0.2 + f)

    at_one = 1 / 1.2 * (1 - np.exp(-1.2))
    solved = solve_f(catch_per_f, np.array([at_one, 2.0, 0.0]), max_f=3, start=start)
    assert solved == pytest.approx([1, 3, 0])


def test_what_a_gear_selects():
    numbers, selectivity = np.array([[100.0, 40.0, 10.0]]), np.array([[0.1, 0.5, 1.0]])
    assert selected(numbers, selectivity) == pytest.approx([40])
    assert proportions(numbers, selectivity)[0] == pytest.approx([0.25, 0.5, 0.25])


@pytest.mark.parametrize("concentration", [None, 9.0])
def test_drawn_proportions_have_their_distributions_variance(concentration):
    rows, size = 4000, 20
    given = concentration and np.full(rows, concentration)
    chances, random = np.tile([0.3, 0.7], (rows, 1)), np.random.default_rng(1)
    drawn = draw_compositions(chances, np.full(rows, size), random, given)[:, 0]
    inflation = (size + concentration) / (1 + concentration) if concentration else 1
    assert drawn.mean() == pytest.approx(0.3, abs=0.01)
    assert drawn.var() == pytest.approx(0.3 * 0.7 / size * inflation, rel=0.07)
