"""Draws against SciPy's distributions, and their way into the model."""

from dataclasses import replace

import numpy as np
import pyarrow.compute as pc
import pytest
from scipy import stats

from otolith.assess.inference import fit_model
from otolith.assess.inference.ensemble.checks import check_ensemble
from otolith.assess.inference.ensemble.drawing import Draws
from otolith.assess.inference.ensemble.refitting import Ensemble
from otolith.assess.inference.ensemble.resampling import inputs_of
from otolith.assess.inference.uncertainty import covariance
from otolith.assess.model import build_model, evaluate_model
from otolith.assess.results import combine
from otolith.schemas.errors import SettingError
from otolith.schemas.stock.paths import with_changes
from tests.assess.small_stock import small_inputs, small_stock

M, RELEASE = "natural_mortality", "fleets.line.discards.mortality"
YOUNGEST = "natural_mortality_at_age.lorenzen.ages.0"
LORENZEN = {"natural_mortality_at_age": {"lorenzen": {"ages": [2, 15]}}}
GROWTH = ["growth.linf_mm", "growth.k"]


def model_with(changes=None, **ensemble):
    settings = {"ensemble": {"cold_starts": 0, "scouts": 0} | ensemble} | (changes or {})
    return build_model(small_stock(settings), small_inputs())


def sample(model, fit=None, count=2000):
    draws, random = Draws(model, fit), np.random.default_rng(1)
    drawn = [draws.draw(random) for _ in range(count)]
    return np.array([[one[path] for one in drawn] for path in draws.paths])


@pytest.mark.parametrize(
    ("given", "cdf"),
    [
        ({"normal": [0.3, 0.1], "between": [0.2, 0.6]}, stats.truncnorm(-1, 3, 0.3, 0.1).cdf),
        ({"lognormal": [0.3, 0.2]}, stats.lognorm(0.2, scale=0.3).cdf),
        ({"beta": [5.5, 1.81]}, stats.beta(5.5, 1.81).cdf),
        (
            {"uniform": [37, 45], "power": -1, "times": 5.4},
            lambda m: stats.uniform(37, 8).sf(5.4 / m),
        ),
    ],
)
def test_draws_follow_their_distribution(given, cdf):
    assert stats.kstest(sample(model_with(draw={M: given}))[0], cdf).pvalue > 0.01


@pytest.mark.parametrize("given", [{"integers": [5, 8]}, {"one_of": [5, 6, 7, 8]}])
def test_listed_values_are_equally_likely(given):
    values, counts = np.unique(
        sample(model_with(LORENZEN, draw={YOUNGEST: given})), return_counts=True
    )
    assert values.tolist() == [5, 6, 7, 8]
    assert stats.chisquare(counts).pvalue > 0.01


def test_one_setting_can_follow_another():
    draw = {RELEASE: {"same_as": M, "times": 0.483}, M: {"uniform": [0.2, 0.4]}}
    release, mortality = sample(model_with(draw=draw), count=20)
    assert release == pytest.approx(0.483 * mortality)


def test_joint_draws_have_the_covariance_given_about_the_stocks_values():
    spread = [[400, -0.32], [-0.32, 0.0004]]
    drawn = sample(model_with(draw_jointly={"growth": {"paths": GROWTH, "covariance": spread}}))
    assert drawn.mean(axis=1) == pytest.approx([600, 0.3], rel=0.005)
    assert np.cov(drawn) == pytest.approx(np.array(spread), rel=0.1)


def test_joint_draws_can_take_the_base_fits_covariance():
    paths = ["fleets.line.selectivity.a50", "fleets.line.selectivity.slope"]
    fit = fit_model(model_with(draw_jointly={"curve": {"paths": paths}}))
    places = [fit.model.parameters.labels().index((path, None)) for path in paths]
    drawn = sample(fit.model, fit)
    assert drawn.mean(axis=1) == pytest.approx([fit[path] for path in paths], rel=0.01)
    assert np.cov(drawn) == pytest.approx(covariance(fit)[np.ix_(places, places)], rel=0.1)
    ensemble = Ensemble(fit, seed=1)
    assert {path: ensemble.refit(3)[path] for path in paths} == ensemble.draws(3)


def test_joint_draws_can_be_whole_rows():
    rows = [[580, 0.33], [620, 0.28]]
    drawn = sample(model_with(draw_jointly={"growth": {"paths": GROWTH, "one_of": rows}}), count=30)
    assert np.unique(drawn.T, axis=0).tolist() == rows


def test_one_multiplier_scales_the_years_it_names():
    given = {"hindcast": {"of": "sport", "years": [2000, 2006], "uniform": [0.3, 1.7]}}
    ensemble = Ensemble(fit_model(model_with(resample=[], catch_multipliers=given)), seed=1)
    (series,) = (one for one in ensemble.base.model.series if one.fleet == "sport")
    (drawn,) = ensemble.draws(2).values()
    assert ensemble.replicate(2)[series.given] / series.data.values == pytest.approx(
        [drawn] * 3 + [1] * 6
    )
    after_another, alone = (ensemble.tables(numbers)["fits"] for numbers in ([1, 2], [2]))
    assert after_another.slice(1).equals(alone)


@pytest.mark.parametrize(
    ("path", "integers"), [(YOUNGEST, [1, 4]), ("recruitment.deviations.years.1", [2008, 2011])]
)
def test_a_setting_that_shapes_the_model_gives_the_fit_of_that_model(path, integers):
    draw = {path: {"integers": integers}, M: {"uniform": [0.25, 0.35]}}
    changes = LORENZEN | {"recruitment.deviations.years": [2002, 2012]}
    # A model built anew would weigh two gears' CVs by their resampled values.
    inputs = small_inputs()
    one_gear = pc.field("gear").is_null() | (pc.field("gear") != "pot")
    inputs = replace(inputs, removals=inputs.removals.filter(one_gear))
    fit = fit_model(build_model(model_with(changes, draw=draw).stock, inputs))
    ensemble = Ensemble(fit, 1, inputs)
    batch = ensemble.batch(range(1, 4))
    assert len({ensemble.draws(number)[path] for number in range(1, 4)}) > 1
    for number, objective in enumerate(batch.tables["fits"]["objective"].to_pylist(), 1):
        stock = with_changes(fit.model.stock, ensemble.draws(number))
        alone = fit_model(build_model(stock, inputs_of(ensemble.replicate(number), inputs)))
        at_our_estimates = evaluate_model(alone.model, ensemble.refit(number).parameters)
        assert objective == pytest.approx(at_our_estimates.objective, rel=1e-12)
        assert batch.terminal.ssb[-1, number - 1] == pytest.approx(alone.ssb[-1], rel=1e-3)


def test_a_replicate_depends_only_on_the_seed_and_its_number():
    joint = {"growth": {"paths": GROWTH, "covariance": [[100, 0], [0, 1e-4]]}}
    fit = fit_model(
        model_with(draw={M: {"uniform": [0.2, 0.4]}}, draw_jointly=joint, cold_starts=2)
    )
    whole = Ensemble(fit, seed=1).batch(range(1, 7))
    parts = [Ensemble(fit, seed=1).batch(numbers) for numbers in ([1], [2, 3, 4, 5], [6])]
    for name, table in combine(part.tables for part in parts).items():
        assert table.equals(whole.tables[name])
    for place, ours in enumerate(whole.terminal[1:], 1):
        theirs = np.concatenate([part.terminal[place] for part in parts], axis=-1)
        assert np.array_equal(ours, theirs, equal_nan=True)


def test_an_impossible_draw_is_rejected_with_its_reason():
    ensemble = Ensemble(fit_model(model_with(draw={RELEASE: {"uniform": [-0.5, 1.5]}})), seed=1)
    rows = ensemble.tables(range(1, 13))["fits"].to_pylist()
    assert {row["kept"] for row in rows} == {True, False}
    for row in rows:
        drawn = ensemble.draws(row["member"])[RELEASE]
        assert row["kept"] == (0 <= drawn <= 1)
        assert row["kept"] or ("0 or more" if drawn < 0 else "1 or less") in row["reason"]


SOME = {"uniform": [0.2, 0.4]}


@pytest.mark.parametrize(
    ("settings", "path", "words"),
    [
        ({"draw": {"natural_mortalty": SOME}}, "draw.natural_mortalty", f"Did you mean '{M}'"),
        ({"draw": {"years.1": {"integers": [2009, 2012]}}}, "draw.years.1", "same in all"),
        ({"draw": {"fleets.line.landings.cv": SOME}}, "draw.fleets.line.landings.cv", "no diff"),
        ({"draw": {"reference_points.current_years": SOME}}, "draw.reference_points", "integer"),
        ({"draw": {M: SOME | {"between": [1, 2]}}}, f"draw.{M}", "almost never"),
        ({"draw": {M: {"same_as": RELEASE}}}, f"draw.{M}.same_as", "of its own"),
        ({"draw_jointly": {"g": {"paths": GROWTH}}}, "draw_jointly.g", "does not estimate"),
        (
            {"draw_jointly": {"g": {"paths": GROWTH, "covariance": [[1, 2], [2, 1]]}}},
            "draw_jointly.g.covariance",
            "impossible correlation",
        ),
        (
            {"draw": {M: SOME}, "draw_jointly": {"g": {"paths": [M], "one_of": [[0.2]]}}},
            "draw_jointly.g.paths",
            "drawn twice",
        ),
        ({"catch_multipliers": {"m": SOME | {"of": "spurt"}}}, "catch_multipliers.m.of", "'sport'"),
        ({"filters": {"f": {"of": "fmsey", "trim": 0.1}}}, "filters.f.of", "Did you mean 'fmsy'"),
        ({"filters": {"f": {"on_bound": [M]}}}, "filters.f.on_bound", "do not estimate"),
        ({"filters": {"f": {"trim": 0.1}}}, "filters.f", "names the quantity"),
    ],
)
def test_a_mistake_is_named_before_anything_is_fitted(settings, path, words):
    with pytest.raises(SettingError, match=words) as raised:
        check_ensemble(model_with(**settings), small_inputs())
    assert raised.value.path.startswith(f"ensemble.{path}")
