"""Future recruits, and their agreement with the reference points."""

import numpy as np
import pytest

from otolith.assess.advice.projections.paths import Paths
from otolith.assess.advice.projections.recruitment import Recruiter
from otolith.assess.dynamics.recruitment import BEVERTON_HOLT, MEAN, RICKER
from otolith.schemas.stock.projections import FutureRecruitment
from tests.assess.projections.made_up import (
    FIRST_YEAR,
    outlook_with,
    project,
    regime_of,
    series,
    start_in_equilibrium,
)

DRAWS = 40_000


def recruits(start, year=FIRST_YEAR, draws=DRAWS, **assumed):
    recruiter = Recruiter(outlook_with(), start, FutureRecruitment(**assumed), draws)
    return recruiter.recruits(year, start.ssb[-1]).ravel()


@pytest.mark.parametrize("lag_years", [0, 1, 3])
@pytest.mark.parametrize("curve", [BEVERTON_HOLT, RICKER, MEAN])
def test_long_fishing_at_the_reference_f_gives_its_yield_and_spawning(curve, lag_years):
    start = start_in_equilibrium(regime_of(curve=curve), 0.05)
    settings = {"management_years": 300, "paths": 0, "lag_years": lag_years}
    last = project(start, {"f": "reference"}, **settings)["advice"].to_pylist()[-1]
    assert last["ssb"] == pytest.approx(start.ssb_reference.item(), rel=1e-6)
    assert last["landings"] == pytest.approx(start.landings_current.item(), rel=1e-6)


@pytest.mark.parametrize("lag_years", [1, 3])
def test_recruits_feel_a_change_in_spawning_only_after_the_lag(lag_years):
    start = start_in_equilibrium(regime_of(), 0.3)
    results = project(start, {"f": 0}, interim_years=0, paths=0, lag_years=lag_years)
    is_unchanged = np.isclose(series(results, "recruits"), start.numbers[0], rtol=1e-9)
    assert is_unchanged.tolist() == [True] * lag_years + [False] * (5 - lag_years)


@pytest.mark.parametrize("assumed", [{}, {"sigma": 0.8}, {"truncate_sd": 1.5}, {"source": "mean"}])
@pytest.mark.parametrize("autocorrelation", [0.0, 0.6])
def test_paths_have_the_deterministic_recruits_as_their_mean(assumed, autocorrelation):
    start = start_in_equilibrium(regime_of(), 0.2)
    start = start._replace(autocorrelation=np.array([autocorrelation]))
    drawn, expected = (recruits(start, FIRST_YEAR + 20, n, **assumed) for n in (DRAWS, 0))
    assert drawn.mean() == pytest.approx(expected.item(), abs=3.5 * drawn.std() / DRAWS**0.5)


def test_without_a_bias_correction_the_deterministic_recruits_are_the_median():
    start = start_in_equilibrium(regime_of(bias=1.0), 0.2)
    deviations = np.log(recruits(start, truncate_sd=2) / recruits(start, draws=0))
    assert np.median(deviations) == pytest.approx(0, abs=0.01)
    assert 0.99 < abs(deviations).max() <= 2 * 0.5


def test_autocorrelated_deviations_carry_on_from_the_last_one_estimated():
    regime = regime_of(bias=1.0, curve=MEAN)
    start = start_in_equilibrium(regime, 0.2)._replace(autocorrelation=np.array([0.6]))
    first, second = (np.log(recruits(start, FIRST_YEAR + later) / 1e6) for later in (0, 1))
    assert (first.mean(), first.std()) == pytest.approx((0.6 * np.log(1.4), 0.5), abs=0.01)
    assert np.polyfit(first, second, 1)[0] == pytest.approx(0.6, abs=0.02)


def test_recruits_can_be_a_mean_or_a_resampling_of_chosen_years():
    start, years = start_in_equilibrium(regime_of(), 0.2), (FIRST_YEAR - 3, FIRST_YEAR - 1)
    assert recruits(start, draws=0, source="mean", years=years, times=0.5) == pytest.approx(0.65e6)
    drawn = recruits(start, source="resampled_recruits", years=years)
    values, counts = np.unique(drawn, return_counts=True)
    assert values == pytest.approx([1.2e6, 1.3e6, 1.4e6])
    assert counts / DRAWS == pytest.approx(1 / 3, abs=0.01)


def test_resampled_deviations_follow_the_curve():
    start = start_in_equilibrium(regime_of(), 0.2)
    assumed = FutureRecruitment(source="resampled_deviations")
    recruiter = Recruiter(outlook_with(), start, assumed, 500)
    as_before, halved = (
        recruiter.recruits(FIRST_YEAR, start.ssb[-1] * share) for share in (1, 0.5)
    )
    assert np.unique(as_before) == pytest.approx(start.recruits.ravel())
    assert (halved < 0.9 * as_before).all()


def test_cohorts_after_the_last_deviation_are_as_uncertain_as_future_ones():
    start = start_in_equilibrium(regime_of(), 0.2)
    start = start._replace(last_deviation_year=np.array([FIRST_YEAR - 4.0]))
    numbers = Paths(outlook_with(), start, FutureRecruitment(), DRAWS).first_population().numbers
    assert np.log(numbers).std(axis=1).ravel() == pytest.approx([0.5] * 4 + [0] * 8, abs=0.01)
    assert numbers.mean(axis=1) == pytest.approx(start.numbers, rel=0.01)
