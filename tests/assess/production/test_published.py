import numpy as np
import pytest
from scipy.optimize import brentq

from otolith.assess.production import bootstrap_production
from otolith.schemas.errors import InputError
from tests.assess.production.published import black_sea_bass, gag, gag_data, red_snapper
from tests.replays.printed import rows

pytestmark = [
    pytest.mark.validate,
    pytest.mark.filterwarnings("ignore::otolith.assess.statistics.EstimationWarning"),
]
GAG_NAMES = {
    "msy": "msy_mt",
    "k": "k_mt",
    "fmsy": "f_msy_per_yr",
    "b_over_bmsy": "b2005_over_bmsy",
    "f_over_fmsy": "f2004_over_fmsy",
    "equilibrium_yield": "equilibrium_yield_2005_mt",
    "yield_at_fmsy": "yield_at_fmsy_2005_mt",
    "q.headboat": "q_headboat",
    "q.mrfss": "q_mrfss",
    "effort_msy.handline": "effort_msy_handline",
}
# The objective, MSY, K and B1/K.
BLACK_SEA_BASS = {
    "rec_1x": (3.64229, 1010, 6955, 1.010),
    "rec_2x": (4.02755, 1142, 12880, 0.3674),
    "rec_3x": (4.22384, 1254, 21060, 0.8170),
}


def gag_printed(run):
    return {row["quantity"]: row for row in rows("gag-2006", "aspic_estimates", run)}


def objective_year_by_year(fit):
    """The objective at the fit's three parameters, by the plainest route."""
    r, k, start = (fit.quantities[name] for name in ("r", "k", "b1_over_k"))

    def year(biomass, f):
        crowding = 1 + r / k * biomass * np.expm1(r - f) / (r - f)
        return biomass * np.exp(r - f) / crowding, k / r * np.log(crowding)

    biomass, means = start * k, []
    for taken in fit.problem.data.yields:
        f = brentq(lambda f, b, y: f * year(b, f)[1] - y, 0, 8, (biomass, taken), xtol=1e-15)
        biomass, mean = year(biomass, f)
        means.append(mean)
    residuals = np.log(fit.problem.data.indices / means)
    residuals -= np.nanmean(residuals, axis=1, keepdims=True)
    return np.nansum(residuals**2) + max(np.log(start), 0) ** 2


@pytest.mark.parametrize("run", ["constant_q", "increasing_q"])
def test_gags_estimates_and_trajectory(run):
    fit, printed = gag(run), gag_printed(run)
    for ours, theirs in GAG_NAMES.items():
        assert fit.quantities[ours] == pytest.approx(printed[theirs]["estimate"], rel=0.002)
    assert fit.objective == pytest.approx(printed["sse_total"]["estimate"], abs=0.001)
    assert fit.contrast == pytest.approx(printed["contrast_index"]["estimate"], abs=0.0005)
    assert (fit.converged, fit.agreeing_starts, fit.nearness) == (True, 30, 1)

    trajectory, table = fit.trajectory(), rows("gag-2006", "aspic_trajectory", run)[:43]
    columns = {"biomass": "start_biomass_mt", "surplus_production": "surplus_production_mt"}
    for ours, theirs in (columns | {"f_over_fmsy": "f_over_fmsy"}).items():
        np.testing.assert_allclose(
            trajectory[ours][:43], [row[theirs] for row in table], rtol=0.002
        )


def test_gags_statistics_and_warning():
    fit = gag("constant_q")
    assert fit.mse == pytest.approx(0.1245, abs=5e-5)
    assert [one.mse for one in fit.indices] == pytest.approx([0.08489, 0.03692, 0.2279], rel=0.002)
    weights = [one.inverse_variance_weight for one in fit.indices]
    assert weights == pytest.approx([0.9742, 2.240, 0.3629], rel=0.002)
    assert [one.r_squared for one in fit.indices] == pytest.approx(
        [0.305, -0.17, -0.165], abs=0.002
    )
    assert [pair.r for pair in fit.correlations] == pytest.approx(
        [-0.447, 0.007, -0.023], abs=0.002
    )
    (warning,) = fit.warnings
    assert "negatively correlated: headboat and handline (-0.45)" in warning


def test_creep_turns_gags_constant_q_indices_into_its_increasing_q_ones():
    data = gag_data("constant_q")
    for name in data.index_names:
        data = data.with_creep(name, 0.02, since=1979)
    np.testing.assert_allclose(data.indices, gag_data("increasing_q").indices, rtol=0.003)


def test_gags_bootstrap_is_aspics_within_the_noise_of_600_trials():
    bootstrap, printed = bootstrap_production(gag("constant_q"), 600), gag_printed("constant_q")
    for ours, theirs in GAG_NAMES.items():
        values, limits = np.sort(bootstrap.values(ours)), bootstrap.interval(ours)
        aspic = printed[theirs]["lower_80"], printed[theirs]["upper_80"]
        # The ranks of two runs' limits differ with a standard error of up to 3% of the trials.
        assert values.searchsorted(limits) == pytest.approx(values.searchsorted(aspic), abs=54)
    assert bootstrap.replaced["k"] == pytest.approx(68, abs=35)
    assert bootstrap.replaced["msy"] == pytest.approx(18, abs=18)


@pytest.mark.parametrize("run", BLACK_SEA_BASS)
def test_black_sea_bass_at_the_printed_b1_over_k(run):
    objective, msy, k, b1_over_k = BLACK_SEA_BASS[run]
    fit = black_sea_bass(run, b1_over_k)
    assert fit.objective <= objective + 0.001
    assert (fit.msy, fit.k) == pytest.approx((msy, k), rel=0.02)


@pytest.mark.parametrize("run", BLACK_SEA_BASS)
def test_black_sea_bass_with_b1_over_k_free_fits_better_than_printed(run):
    objective, msy, k, _ = BLACK_SEA_BASS[run]
    fit = black_sea_bass(run)
    assert fit.converged
    assert fit.objective < objective
    assert fit.msy == pytest.approx(msy, rel=0.02)
    assert fit.objective == pytest.approx(objective_year_by_year(fit), abs=1e-5)
    # The printed base run stops so far short of the minimum that its K is not met.
    if run != "rec_2x":
        assert fit.k == pytest.approx(k, rel=0.02)
    assert any("hardly determine B1/K" in warning for warning in fit.warnings)


def test_black_sea_basss_printed_base_run_lies_on_a_slope_that_ends_at_ours():
    fits = [black_sea_bass("rec_2x", start) for start in (0.3674, 0.6, 0.8, None)]
    assert fits[0].objective == pytest.approx(4.02755, abs=1e-4)
    assert (np.diff([objective_year_by_year(fit) for fit in fits]) < 0).all()
    assert (np.diff([fit.k for fit in fits]) > 0).all()


def test_red_snapper_at_the_printed_b1_over_k_and_k():
    fit = red_snapper(0.3625, (1.2468e7, 9e7))  # The bound holds K at its printed value.
    assert fit.objective <= 21.33
    assert fit.msy == pytest.approx(1.25077e6, rel=1e-5)
    status = fit.quantities["b_over_bmsy"], fit.quantities["f_over_fmsy"]
    assert status == pytest.approx((0.2535, 3.849), rel=0.03)
    assert (fit.contrast, fit.nearness) == pytest.approx((0.3652, 0.9605), abs=2e-4)


def test_red_snappers_printed_point_is_not_a_minimum():
    lower = red_snapper(0.25)
    assert objective_year_by_year(lower) < 21.3208 - 0.5


def test_red_snappers_least_squares_run_to_a_bound():
    fit = red_snapper()
    assert fit.objective <= 21.33
    assert 0.07884 < fit.quantities["b_over_bmsy"] < 0.5272  # The printed 80% limits.
    assert 2.251 < fit.quantities["f_over_fmsy"] < 8.048
    assert "B1/K is on its bound of 0.05" in fit.warnings[0]
    with pytest.raises(InputError, match=r"on a bound \(b1_over_k\)"):
        bootstrap_production(fit)
