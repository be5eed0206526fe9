import numpy as np
import pytest
from scipy.optimize import curve_fit
from scipy.stats import truncnorm

from otolith.assess.biology import fit_growth
from otolith.assess.statistics import EstimationWarning
from otolith.schemas.errors import InputError
from tests.assess.statistics.simulation import assert_recovers, generators

pytestmark = pytest.mark.filterwarnings("error")
TRUTH = {"linf_mm": 1051, "k": 0.24, "t0": -0.48, "cv": 0.1}


def curve(age, linf=1051, k=0.24, t0=-0.48):
    return linf * (1 - np.exp(-k * (age - t0)))


def landed_fish(rng, fish=1000):
    """Mostly from a fishery with a 610 mm limit, and one in twenty from a survey."""
    age = np.minimum(0.5 + rng.exponential(4, fish), 25)
    length = curve(age) * (1 + 0.1 * rng.standard_normal(fish))
    limit = np.where(rng.random(fish) < 0.05, np.nan, 610.0)
    kept = ~(length < limit)
    return age[kept], length[kept], limit[kept]


def test_growth_is_biased_without_the_size_limit_correction_and_not_with_it():
    samples = [landed_fish(rng) for rng in generators(100)]
    corrected = [fit_growth(a, length, min_length_mm=limit) for a, length, limit in samples]
    assert_recovers([fit.estimates for fit in corrected], TRUTH)
    naive = [fit_growth(age, length) for age, length, _ in samples]
    at_two = [np.mean([fit.length_mm(2) for fit in fits]) / curve(2) for fits in (corrected, naive)]
    assert at_two[0] == pytest.approx(1, abs=0.005)
    assert at_two[1] > 1.03
    assert np.mean([fit.estimates["k"] for fit in naive]) > 1.05 * 0.24
    assert np.mean([fit.estimates.interval("k", 0.9)[0] < 0.24 for fit in naive]) < 0.5


def test_a_slot_limit_with_t0_fixed_and_one_sd():
    fits = []
    for rng in generators(60):
        age = rng.uniform(1, 14, 600)
        length = curve(age) + 60 * rng.standard_normal(600)
        kept = (length > 400) & (length < 950)
        limits = {"min_length_mm": 400, "max_length_mm": 950}
        fits.append(fit_growth(age[kept], length[kept], t0=-0.48, spread="sd", **limits))
    assert_recovers([fit.estimates for fit in fits], {"linf_mm": 1051, "k": 0.24, "sd_mm": 60})
    drawn = fits[0].draw(rng)
    assert drawn.estimates["t0"] == -0.48
    assert drawn.length_mm(5) != fits[0].length_mm(5)


def test_without_limits_one_sd_is_least_squares():
    age, length, _ = landed_fish(np.random.default_rng(1))
    expected, _ = curve_fit(curve, age, length, p0=[1000, 0.2, -1], xtol=1e-12, ftol=1e-12)
    np.testing.assert_allclose(
        fit_growth(age, length, spread="sd").estimates.values[:3], expected, rtol=1e-4
    )


def test_aic_is_that_of_the_truncated_normal():
    age, length, limit = landed_fish(np.random.default_rng(1))
    fit = fit_growth(age, length, min_length_mm=limit)
    mean, sd = fit.length_mm(age), fit.sd_mm(age)
    lower = np.nan_to_num((limit - mean) / sd, nan=-np.inf)
    assert fit.aic == pytest.approx(8 - 2 * truncnorm.logpdf(length, lower, np.inf, mean, sd).sum())


def test_fish_under_their_limit_are_left_out_with_a_warning():
    age, length, _ = landed_fish(np.random.default_rng(1))
    with pytest.warns(EstimationWarning, match=f"{(length < 610).sum()} fish lie outside"):
        fit = fit_growth(age, length, min_length_mm=610, t0=-0.48)
    assert fit.fish == (length >= 610).sum()


def test_lengths_that_never_level_off_meet_a_bound():
    rng = np.random.default_rng(1)
    age = rng.uniform(1, 5, 200)
    with pytest.warns(EstimationWarning, match="linf_mm is on its bound.*add old fish"):
        fit_growth(age, 100 * age**1.1 * rng.normal(1, 0.05, 200))


@pytest.mark.parametrize(
    ("age", "length", "options", "message"),
    [
        ([1, 2, 3, None], [100, 200, 250, 300], {}, "Too few fish for growth: 3"),
        ([1, 2] * 20, [100, 200] * 20, {}, "Too few different values of age"),
        ([1, 2, 3], [100, -99, 250], {}, "length_mm must be above zero.*row 2 has -99"),
        ([1, 2, 3], [100, 200], {}, "equally long"),
        ([1, 2, 3], [100, 200, 250], {"min_length_mm": [50, 50]}, "equally long"),
        (
            [None, 2, 3],
            [100, 200, 250],
            {"min_length_mm": 150, "max_length_mm": [400, 400, 40]},
            "must exceed min_length_mm.*row 3 has 40",
        ),
        ([0, 1, 2] * 10, [50, 100, 150] * 10, {"t0": 0}, "Lower t0"),
    ],
)
def test_bad_records_are_refused(age, length, options, message):
    with pytest.raises(InputError, match=message):
        fit_growth(age, length, **options)
