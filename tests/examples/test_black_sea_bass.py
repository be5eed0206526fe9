"""The black sea bass example's refit against the results of 2005, as its README compares them."""

import numpy as np
import pytest

from otolith.assess.inference import fit_model
from otolith.assess.model import build_model
from otolith.assess.production.from_stock import StockProduction
from tests.replays import black_sea_bass_2005 as report
from tests.replays.printed import by_name, column


@pytest.fixture(scope="module")
def example():
    return report.example()


@pytest.fixture(scope="module")
def fit(example):
    return fit_model(build_model(*example))


@pytest.mark.validate
def test_the_refit_converges_to_a_better_optimum_than_the_printed_parameters(fit):
    assert fit.converged
    assert fit.objective < report.replay().objective - 3000


@pytest.mark.validate
def test_the_refit_finds_the_published_status(fit):
    printed, status = by_name(report.REPORT, "benchmarks", "quantity", "estimate"), fit.status
    assert status.ssb_over_msst == pytest.approx(printed["ssb2004_over_msst"], abs=0.012)
    assert status.ssb_msy == pytest.approx(printed["ssb_msy"], rel=0.03)
    assert status.f_over_reference == pytest.approx(printed["f2003_over_fmsy"], rel=0.2)
    ssb = column(report.REPORT, "time_series", "ssb_mt")
    assert np.corrcoef(ssb, report.ssb_from_1978(fit))[0, 1] > 0.95


def test_the_cross_check_finds_the_published_status(example):
    found = StockProduction(*example).fit.quantities
    ours = found["msy"], found["b_over_bmsy"], found["f_over_fmsy"]
    assert ours == pytest.approx((1142, 0.1918, 2.445), rel=0.02)
