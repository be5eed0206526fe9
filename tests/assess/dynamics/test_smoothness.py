"""Reference points are smooth in their inputs, so that their standard errors are not noise."""

import numpy as np
import pytest

from otolith.assess.dynamics.equilibrium import f_at_msy, f_at_spr, median_recruits
from otolith.assess.inference import fit_model
from otolith.assess.inference.uncertainty import covariance, standard_errors
from otolith.assess.model import evaluate_model
from otolith.assess.model.external_curve import with_external_curve
from otolith.schemas.stock.reference_points import ExternalCurve
from tests.assess.projections.made_up import regime_of
from tests.bam.stocks import load

NUDGES = np.linspace(0, 1e-7, 21)


def roughness(values):
    """The largest relative departure from a straight line, which over so short a way is noise."""
    relative = np.array(values) / values[0] - 1
    return abs(relative - np.polyval(np.polyfit(NUDGES, relative, 1), NUDGES)).max()


@pytest.mark.parametrize(
    "search", [lambda regime: f_at_msy(regime, 3.0), lambda regime: f_at_spr(regime, 0.3, 3.0)]
)
def test_a_reference_f_does_not_jump_within_its_searchs_tolerance(search):
    assert roughness([search(regime_of(0.2 + nudge)) for nudge in NUDGES]) < 1e-10


def test_nor_does_a_curve_fitted_outside_the_model():
    regime, ssb = regime_of(), np.linspace(500, 9000, 30)
    recruits = median_recruits(regime, ssb) * np.random.default_rng(1).lognormal(0, 0.3, 30)
    curves = (
        with_external_curve(regime, ssb, recruits * (1 + nudge), ExternalCurve(), corrects=False)
        for nudge in NUDGES
    )
    assert roughness([one.r0 for one in curves]) < 1e-8


@pytest.mark.validate
def test_a_parameter_that_the_data_hardly_see_adds_no_noise_to_the_error_of_fmsy(tmp_path):
    """One of amberjack's has an error of 14,000 on the search's scale, and no effect on Fmsy."""
    fit = fit_model(load("greater-amberjack", tmp_path).model)
    parameters, spread = fit.model.parameters, covariance(fit)
    (found,) = standard_errors(fit, lambda solution: [solution.exact_status.fmsy])

    def fmsy(place, step):
        solution = evaluate_model(fit.model, fit.parameters)
        solution[parameters.values[place]] += step
        solution.recompute()
        return solution.exact_status.fmsy

    # The delta method again, without that parameter.
    seen = np.flatnonzero(spread.diagonal() < 100)
    assert seen.size == parameters.matters.sum() - 1
    slopes = np.array([(fmsy(place, 1e-3) - fmsy(place, -1e-3)) / 2e-3 for place in seen])
    assert found == pytest.approx(np.sqrt(slopes @ spread[np.ix_(seen, seen)] @ slopes), rel=0.01)
