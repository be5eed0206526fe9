import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from otolith.assess.biology import (
    fit_catch_curve,
    follow_cohort,
    generation_time,
    lorenzen_mortality,
    mortality_from_growth,
    mortality_from_longevity,
)
from otolith.assess.statistics import EstimationWarning
from otolith.schemas.errors import InputError
from tests.assess.statistics.simulation import assert_recovers, generators
from tests.replays.printed import rows

pytestmark = pytest.mark.filterwarnings("error")


def printed(report, name):
    return [row[name] for row in rows(report, "life_history_at_age")]


def length(age, linf, k, t0):
    return linf * (1 - np.exp(-k * (age - t0)))


def test_estimators_of_m():
    assert round(mortality_from_longevity(30, "hoenig"), 2) == 0.14  # Gag, SEDAR 10.
    assert round(mortality_from_longevity(54, "hoenig"), 2) == 0.08  # Red snapper, SEDAR 24.
    assert mortality_from_longevity(40) == pytest.approx(0.135)  # Tilefish, SEDAR 89.
    assert mortality_from_longevity(10, "then") == pytest.approx(4.899 * 0.121339, rel=1e-5)
    assert mortality_from_growth(1000, 0.1) == pytest.approx(4.118 * 0.186209 * 0.218776, rel=1e-5)
    with pytest.raises(InputError, match="Did you mean 'hoenig'"):
        mortality_from_longevity(30, "Hoenig")


@pytest.mark.validate
def test_gags_m_at_age():
    ages = np.arange(31)
    at_age = lorenzen_mortality(ages, length(ages + 0.5, 1051, 0.24, -0.48) ** 2.943, 0.14)
    assert at_age.round(2).tolist() == printed("gag-2006", "scaled_m_per_yr")


@pytest.mark.validate
def test_tilefishs_m_at_age():
    ages = np.arange(1, 41)
    size = length(ages + 0.5, 830.18, 0.20483, -0.5)
    at_age = lorenzen_mortality(ages, size, mortality_from_longevity(40), of="length", over=(6, 40))
    assert at_age[:20].round(2).tolist() == printed("tilefish-2024", "natural_mortality_per_yr")


@pytest.mark.validate
def test_red_snappers_m_at_age():
    expected = printed("red-snapper-2010", "natural_mortality_per_yr")

    def at_age(oldest):
        ages = np.arange(1, oldest + 1)
        return lorenzen_mortality(ages, length(ages, 902, 0.24, -0.03) ** 3.12, 0.08)[:20]

    # The report scales M to the survival "through" age 54. Averaged to 54, ages 7 and 11 fall just
    # short of rounding up, and reach the printed digit only by way of three decimals.
    assert np.flatnonzero(at_age(54).round(2) != expected).tolist() == [7 - 1, 11 - 1]
    assert ((np.rint(1000 * at_age(54)) + 5) // 10 / 100).tolist() == expected
    assert at_age(55).round(2).tolist() == expected


@pytest.mark.validate
def test_red_snappers_generation_time():
    report, ages = "red-snapper-2010", np.arange(1, 21)
    weight = 7.15e-6 * length(ages + 0.5, 902, 0.24, -0.03) ** 3.12
    output = np.array(printed(report, "female_maturity_percent")) * weight**1.743
    at_age = printed(report, "natural_mortality_per_yr")
    assert generation_time(ages, at_age, output) == pytest.approx(21.7, rel=0.01)


@given(st.floats(0.02, 1), st.floats(1e-3, 1e6), st.integers(1, 15))
def test_lorenzen_averages_the_rate_in_any_unit(rate, unit, first):
    ages = np.arange(1, 21)
    at_age = lorenzen_mortality(ages, unit * ages**2.0, rate, over=(first, 20))
    assert at_age[first - 1 :].mean() == pytest.approx(rate)
    assert at_age[0] / at_age[9] == pytest.approx(100**0.305)


def test_lorenzen_needs_every_age_it_is_scaled_over():
    with pytest.raises(InputError, match="past the model's plus group"):
        lorenzen_mortality([1, 2, 3], [1, 2, 3], 0.2, over=(1, 40))


@given(st.floats(0.25, 1.5), st.integers(1, 8))
def test_generation_time_of_a_knife_edge_is_a_geometric_mean(rate, mature):
    ages = np.arange(10)
    expected = mature + 1 / np.expm1(rate)
    assert generation_time(ages, rate, ages >= mature) == pytest.approx(expected)


def test_generation_time_says_when_the_sum_is_cut_short():
    with pytest.warns(EstimationWarning, match="Raise oldest_age"):
        generation_time([1, 2], 0.02, [0, 1])


def test_chapman_robson_by_arithmetic():
    # 243 fish, whose ages past the first sum to 73 + 72 + 42 + 4 + 5 = 196.
    fit = fit_catch_curve(range(6, 12), [118, 73, 36, 14, 1, 1], first_age=6)
    assert np.exp(-fit.z) == pytest.approx(196 / (243 + 196 - 1))
    assert (fit.fish, fit.ages) == (243, (6, 11))


def test_chapman_robson_recovers_the_truth():
    samples = (3 + np.floor(rng.exponential(1 / 0.5, 400)) for rng in generators(300))
    assert_recovers([fit_catch_curve(ages, first_age=3).estimates for ages in samples], {"z": 0.5})


def test_regression_recovers_the_truth_under_uneven_recruitment():
    ages = np.arange(3, 13)
    counts = (1e5 * np.exp(-0.5 * ages + rng.normal(0, 0.4, 10)) for rng in generators(300))
    fits = [fit_catch_curve(ages, count, method="regression", first_age=3) for count in counts]
    assert_recovers([fit.estimates for fit in fits], {"z": 0.5})


def test_a_cohort_is_followed_from_the_age_after_its_peak():
    year, age = np.mgrid[2000:2010, 1:9].reshape(2, -1)
    count = (1 + (year - age) % 5) * 1e4 * np.exp(-0.3 * age) * np.where(age < 3, 0.1, 1)
    cohort = follow_cohort(year, age, count, 2000)
    fit = fit_catch_curve(*cohort, method="regression")
    assert (fit.z, fit.ages) == (pytest.approx(0.3), (4, 8))
    with pytest.warns(EstimationWarning, match="ages stop at 8"):
        fit_catch_curve(*cohort)


def test_catch_curves_that_mean_nothing_say_so():
    with pytest.raises(InputError, match="Too few fish for a catch curve from age 2: 6"):
        fit_catch_curve([1, 2, 3, 4], [9, 3, 2, 1])
    with pytest.warns(EstimationWarning, match="do not fall"):
        fit_catch_curve([1, 2, 3], [10, 20, 40], first_age=1, method="regression")
