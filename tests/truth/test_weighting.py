"""Weights that the fit tunes, on data whose true worth is known."""

import numpy as np
import pytest

from otolith.assess.cautions.of_fit import cautions_of_fit
from otolith.assess.diagnostics.retrospective import fit_peel
from otolith.assess.inference import fit_model, fit_tables
from otolith.assess.inference.weighting import check_weighting
from otolith.assess.model import build_model
from otolith.schemas.errors import SettingError
from tests.assess.diagnostics.support import column, edited, only
from tests.truth.operating_model import World, assumed_stock, simulate

pytestmark = pytest.mark.validate

BOTH = {"weighting.compositions": "francis", "weighting.indices": "sdnr"}
AGES, INDEX = "fleets.trawl.age_composition", "surveys.survey.index"
WORLD = World(sigma=0.4, fish_aged=400, trips=20, trip_correlation=0.5)
TRUE_SAMPLE_SIZE = 400 / (1 + 19 * 0.5)


def oversold(seed):
    """Each fish is given as independent, and each index's CV of 0.2 as 0.1."""
    data = edited(simulate(seed, world=WORLD).inputs, "indices", lambda row: row | {"cv": 0.1})
    return edited(data, "compositions", lambda row: row | {"sample_size": 400})


def tuned(data, changes=None):
    return fit_model(build_model(assumed_stock(BOTH | (changes or {}), WORLD), data))


@pytest.fixture(scope="module")
def fit():
    return tuned(oversold(1))


def test_tuning_finds_what_the_data_are_worth():
    fits = [tuned(oversold(seed)) for seed in range(1, 13)]
    size = np.median([400 * fit[f"{AGES}.sample_size_multiplier"] for fit in fits])
    # Recruitment takes up some of the scatter in mean age, so Francis's sizes run high.
    assert TRUE_SAMPLE_SIZE <= size <= 1.5 * TRUE_SAMPLE_SIZE
    assert np.median([0.1 / fit[f"{INDEX}.cv_divisor"] for fit in fits]) == pytest.approx(
        0.2, rel=0.1
    )


def test_francis_formula_would_leave_the_stored_weight_as_it_is(fit):
    tables, of = fit_tables(fit), {"fleet": "trawl"}
    observed, predicted, ages, size = (
        column(tables, "composition_fits", name, **of).reshape(30, 12)
        for name in ("observed", "predicted", "bin", "sample_size")
    )
    (weight,) = column(tables, "weights", "value", data_set="age_composition.trawl")
    seen, expected = (observed * ages).sum(axis=1), (predicted * ages).sum(axis=1)
    variance = (predicted * ages**2).sum(axis=1) - expected**2
    # TA1.8 of Francis (2011).
    residuals = (seen - expected) / np.sqrt(variance / size[:, 0])
    assert 1 / residuals.var(ddof=1) == pytest.approx(weight, rel=0.025)
    assert column(tables, "settings", "value", path=f"{AGES}.sample_size_multiplier") == [weight]


def test_the_weights_written_out_give_the_same_fit(fit):
    rows = fit_tables(fit)["weights"].to_pylist()
    given = {row["path"]: row["value"] for row in rows} | {"weighting": {}}
    given |= {
        f"{path}.likelihood": "multinomial" for path in (AGES, "surveys.survey.age_composition")
    }
    assert tuned(oversold(1), given).ssb == pytest.approx(fit.ssb, rel=1e-4)


def test_a_peel_keeps_the_base_fits_weights(fit):
    peel = fit_peel(fit, oversold(1), 2)
    for path in (f"{AGES}.sample_size_multiplier", f"{INDEX}.cv_divisor"):
        assert peel[path] == fit[path] != 1


def test_a_sensitivity_run_can_undo_the_tuning():
    runs = {"untuned": {"weighting": {}}}
    _, tables, _ = only(oversold(1), BOTH | {"recruitment.sigma": 0.4}, sensitivities=runs)
    untuned = tuned(oversold(1), {"weighting": {}})
    assert column(tables, "timeseries", "ssb") == pytest.approx(untuned.ssb, rel=1e-4)


def test_what_is_left_alone_keeps_its_weight_and_its_likelihood():
    fit = tuned(oversold(1), {"weighting.leave_alone": ["age_composition.trawl", "index.survey"]})
    assert fit[f"{INDEX}.cv_divisor"] == fit[f"{AGES}.sample_size_multiplier"] == 1
    assert f"{AGES}.log_theta" in fit.parameters
    assert set(column(fit_tables(fit), "weights", "data_set")) == {
        "index.trawl",
        "age_composition.survey",
    }


def test_an_index_that_could_be_fitted_exactly_gains_no_more_than_the_limit():
    data = edited(oversold(1), "indices", lambda row: row | {"cv": 5.0})
    fit = tuned(data)
    assert fit[f"{INDEX}.cv_divisor"] == pytest.approx(5)
    assert "index.survey" in {one.subject for one in cautions_of_fit(fit, data)}


def test_a_misspelt_data_set_is_refused():
    stock = assumed_stock(BOTH | {"weighting.leave_alone": ["index.survy"]})
    with pytest.raises(SettingError, match=r"leave_alone\.0.*Did you mean 'index\.survey'"):
        check_weighting(build_model(stock, oversold(1)))


def test_a_weight_that_is_not_tuned_and_a_dispersion_that_is_not_used_are_named():
    def is_kept(row):
        return row["fleet"] == "trawl" or row["year"] > 2017

    data = edited(oversold(1), "compositions", lambda row: row if is_kept(row) else None)
    fit = tuned(data, {f"{AGES}.log_theta": {"start": 1}})
    said = {one.subject: one.message for one in cautions_of_fit(fit, data)}
    assert said.keys() == {"age_composition.survey", f"{AGES}.log_theta"}
    assert "fewer than 5 years" in said["age_composition.survey"]


def test_the_check_tunes_compositions_under_the_default_likelihood():
    _, _, figures = only(oversold(1), reweighting=True)
    assert figures["reweighted_setting"][f"{AGES}.sample_size_multiplier"] < 0.3
    assert figures["reweighted_sdnr"]["age_composition.trawl"] == pytest.approx(1, abs=0.02)
