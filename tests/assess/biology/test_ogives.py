import numpy as np
import pytest
from scipy.stats import gumbel_l, logistic, norm

from otolith.assess.biology import (
    OgiveFit,
    fit_ogive,
    fit_ogives_by_period,
    fit_spawning_frequency,
    interpolate_periods,
)
from otolith.assess.statistics import Estimates, EstimationWarning
from otolith.schemas.errors import InputError
from tests.assess.statistics.simulation import assert_recovers, generators
from tests.replays.printed import rows

pytestmark = pytest.mark.filterwarnings("error")
LATENT = {"logit": logistic, "probit": norm, "gompertz": gumbel_l}


def simulate(rng, link, intercept=-4.0, slope=1.0, fish=600):
    age = rng.uniform(0, 10, fish)
    return age, rng.random(fish) < LATENT[link].cdf(intercept + slope * age)


@pytest.mark.parametrize("link", LATENT)
def test_each_link_recovers_the_truth(link):
    fits = [fit_ogive(*simulate(rng, link), link=link) for rng in generators(80)]
    assert_recovers([fit.estimates for fit in fits], {"intercept": -4, "slope": 1})
    assert_recovers([fit.midpoint for fit in fits], {"x50": 4 + LATENT[link].median()})
    assert fits[0].proportion(fits[0].midpoint["x50"]) == pytest.approx(0.5)


@pytest.mark.parametrize("link", LATENT)
def test_aic_finds_the_link(link):
    sample = simulate(np.random.default_rng(1), link, fish=10_000)
    assert fit_ogive(*sample, link=None).link == link


def test_periods_get_their_own_curves():
    rng = np.random.default_rng(1)
    early, late = simulate(rng, "logit", -6), simulate(rng, "logit", -3)
    columns = *np.hstack([early, late]), np.repeat([1980, 2004], 600)
    fits = fit_ogives_by_period(*columns, [(2004, 2005), (1977, 1982)])
    assert [fit.midpoint["x50"] for fit in fits.values()] == pytest.approx([6, 3], abs=0.3)
    with pytest.raises(InputError, match="Too few fish for the ogive of 1994-1995: 0"):
        fit_ogives_by_period(*columns, [(1994, 1995)])
    with pytest.raises(InputError, match="without overlap"):
        fit_ogives_by_period(*columns, [(1977, 1990), (1990, 2005)])


@pytest.mark.validate
def test_gags_printed_proportion_male_follows_from_its_three_periods():
    printed = {
        (1977, 1982): (-3.37, 0.287),
        (1994, 1995): (-4.26, 0.406),
        (2004, 2005): (-4.6, 0.474),
    }
    ogives = {
        period: OgiveFit(
            Estimates(("intercept", "slope"), np.array(b), np.eye(2)), 0, (), "probit", 0
        )
        for period, b in printed.items()
    }
    male = interpolate_periods(ogives, range(1962, 2005), range(21))
    table = [row for row in rows("gag-2006", "proportion_male") if row["proportion_male"]]
    reproduced = [male[row["year"] - 1962, row["age"]] for row in table]
    assert reproduced == pytest.approx([row["proportion_male"] for row in table], abs=0.0005)


@pytest.mark.parametrize(
    ("mature", "message"),
    [
        ([0, 0, 1, 1] * 8, "Separation in the ogive.*span 1 to 2.*span 3 to 4"),
        ([0, 0, 1, 1, 0, 1, 1, 1] * 4, "Separation in the ogive"),
        ([1] * 32, "Too few fish of one kind"),
        ([0, 1, 2, 1] * 8, "must be 1 or 0.*row 3 has 2"),
    ],
)
def test_records_that_give_no_curve_are_refused(mature, message):
    with pytest.raises(InputError, match=message):
        fit_ogive([1, 2, 3, 4] * 8, mature)


def test_reversed_coding_is_pointed_out():
    age, mature = simulate(np.random.default_rng(1), "logit")
    with pytest.warns(EstimationWarning, match="does not clearly rise"):
        fit_ogive(age, ~mature)


def test_spawning_frequency_by_arithmetic():
    # A sixth show a 12-hour marker, so a third spawn each day: 38 times in 114 days.
    fit = fit_spawning_frequency([1] * 10 + [0] * 50, season_days=114, marker_hours=12)
    assert (fit.interval_days(), *fit.batches([3, 9])) == pytest.approx((3, 38, 38))
    with pytest.raises(InputError, match="None of the 60 females"):
        fit_spawning_frequency([0] * 60, season_days=114)


def test_spawning_frequency_recovers_the_truth():
    level = [
        fit_spawning_frequency(rng.random(300) < 0.25, season_days=90) for rng in generators(200)
    ]
    assert_recovers([fit.estimates for fit in level], {"intercept": -np.log(3)})
    samples = (simulate(rng, "logit", -2, 0.2) for rng in generators(50))
    by_age = [fit_spawning_frequency(marked, season_days=90, size=age) for age, marked in samples]
    assert_recovers([fit.estimates for fit in by_age], {"intercept": -2, "slope": 0.2})
    assert np.mean([fit.batches(10) for fit in by_age]) == pytest.approx(45, rel=0.04)
