"""What a fit says of itself, where the cause is known because the test planted it."""

from dataclasses import replace

import numpy as np
import pytest

from otolith.assess.cautions.no_answer import no_answer
from otolith.assess.cautions.of_draws import off_base
from otolith.assess.cautions.of_ensemble import cautions_of_ensemble
from otolith.assess.cautions.of_fit import cautions_of_fit
from otolith.assess.cautions.rows import COMPARED
from otolith.assess.inference import fit_model
from otolith.assess.inference.ensemble.drawing import Draws
from otolith.assess.inference.fit import Optimum
from otolith.assess.model import build_model
from otolith.report.confidentiality.texts import public_fit
from otolith.schemas.errors import SettingError
from otolith.schemas.stock.checks import unused_settings
from tests.assess.diagnostics.support import DATA, fitted
from tests.report.confidentiality.test_withheld_text import ONE_DEALER
from tests.truth.operating_model import World, assumed_stock, simulate


def said(changes=None, data=DATA):
    found = cautions_of_fit(fitted(changes, data), data)
    return {(one.kind, one.subject): one.message for one in found}


def drawing(draw, changes=None):
    return build_model(assumed_stock({"ensemble.draw": draw} | (changes or {})), DATA)


def test_a_sound_stock_has_no_cautions():
    assert [seed for seed in range(1, 16) if said(data=simulate(seed).inputs)] == []


def test_three_years_of_data_leave_the_size_undetermined():
    assert ("undetermined", "size") in said({"years": [1991, 1993], "recruitment.log_r0": {}})


def test_a_stock_too_small_for_its_catches_has_no_status():
    message = said({"recruitment.log_r0": 9, "recruitment.deviations.fixed": True})[
        "undetermined", "size"
    ]
    assert "cannot give the landings of trawl" in message


def test_a_short_series_is_told_when_its_first_year_was_far_from_equilibrium():
    world, named = World(sigma=0.8, fish_aged=400), 0
    for seed in range(1, 9):
        simulated, short = (
            simulate(seed, world=world),
            {"years": [2013, 2020], "initial": {"equilibrium": True}},
        )
        fit = fit_model(build_model(assumed_stock(short, world), simulated.inputs))
        is_named = "first_year" in {one.kind for one in cautions_of_fit(fit, simulated.inputs)}
        assert is_named or abs(np.log(fit.ssb[-1] / simulated.ssb[-1])) < 0.5, seed
        named += is_named
    assert named >= 2


def test_by_default_a_short_series_need_not_begin_at_equilibrium():
    world, short = World(sigma=0.8, fish_aged=400), {"years": [2013, 2020], "initial": {}}

    def error(changes):
        stock = assumed_stock(short | changes, world)
        each = [simulate(seed, world=world) for seed in range(1, 13)]
        fits = [fit_model(build_model(stock, one.inputs)) for one in each]
        return np.mean(
            [abs(np.log(fit.ssb[-1] / one.ssb[-1])) for fit, one in zip(fits, each, strict=True)]
        )

    assert error({}) < 0.7 * error({"initial": {"equilibrium": True}})


def test_an_ensemble_that_spans_tenfold_leaves_no_answer():
    fit = fitted()
    factors = np.random.default_rng(1).lognormal(0, 1, 200)
    kept = {name: np.full(200, getattr(fit.status, name)) * factors**0.1 for name in COMPARED}
    found = cautions_of_ensemble(fit, kept | {"f_over_reference": factors})
    assert ("undetermined", "f_over_reference") in [one[:2] for one in found]


def test_a_size_that_its_bound_holds_down_is_undetermined():
    message = said({"recruitment.log_r0": {"bounds": [10, 13.6]}})["undetermined", "size"]
    assert "upper bound" in message


@pytest.mark.parametrize(
    ("sizes", "ratios", "subjects"),
    [
        ([1, 9], [0.5, 2], []),
        ([1, 11], [0.5, 2], ["size"]),
        ([1, 2], [0.2, 2.5], ["f"]),
        ([1, 2], [0.01, 0.9], []),
        ([1, 2], [0.95, 30, np.nan], []),
    ],
)
def test_there_is_no_answer_only_where_fits_differ_tenfold_and_disagree(sizes, ratios, subjects):
    found = no_answer("the size", sizes, {"f": ratios}, {"f": "F"})
    assert [one.subject for one in found] == subjects


NOTHING_FITTED = {
    f"{owner}.{data}.weight": 0
    for owner in ("fleets.trawl", "surveys.survey")
    for data in ("index", "age_composition")
}
KNOWN_CURVE = {"fleets.trawl.selectivity": {"form": "logistic", "a50": 4, "slope": 1.5}}


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        (NOTHING_FITTED | KNOWN_CURVE, "The data do not determine the stock's size"),
        (NOTHING_FITTED | {"recruitment.log_r0": 13.8}, "No ages or lengths of fleets.trawl"),
        (
            {"initial": {"f": {"start": 0.05}, "f_multiplier": {}}, "years": [2005, 2020]},
            "cannot tell initial.f",
        ),
        (
            {"fleets.trawl.selectivity": {"form": "logistic", "a50": 25, "slope": 3}},
            "selectivity of trawl is near zero",
        ),
        ({"surveys.survey.index.weight": 1e14}, "cannot give the landings of trawl"),
        ({"fleets.trawl.landings.weight": 1e13}, "which is steepest for"),
    ],
)
def test_a_failed_fit_names_its_cause(changes, cause):
    fit = {"reason": fitted(changes).failure}
    assert cause in fit["reason"] and public_fit(fit, ONE_DEALER) == fit


def test_a_rival_is_reported_only_if_it_changes_the_status():
    fit = fitted()

    def with_rival(f_over_reference):
        status = fit.status._replace(f_over_reference=f_over_reference)
        rival = Optimum(fit.objective + 0.4, np.empty(0), status)
        return list(cautions_of_fit(replace(fit, other_optima=(rival,)), DATA))

    assert fit.status.f_over_reference < 1 and with_rival(0.99) == []
    (caution,) = with_rival(1.3)
    assert caution.kind == "rival_optimum"
    assert "0.40 higher" in caution.message and "F / Fmsy is 1.3 in place of" in caution.message


def test_format_1_is_told_of_a_default_only_if_it_matters_and_is_left_out():
    key = "format", "base"
    written = {"recruitment.deviations.sum_to_zero": True, "initial.equilibrium": True}
    for seed in range(1, 9):
        data = simulate(seed).inputs
        old, new = (fitted({"format": number}, data).status for number in (1, 2))
        moved = max(abs(getattr(new, name) / getattr(old, name) - 1) for name in COMPARED)
        if not 0.05 < moved < 0.15:
            assert (key in said({"format": 1}, data)) == (moved > 0.1), seed
        assert key not in said({"format": 1} | written, data)


@pytest.mark.parametrize(
    ("distribution", "is_off"),
    [
        ({"uniform": [0.15, 0.25]}, False),
        ({"uniform": [0.1, 0.19]}, True),
        ({"uniform": [0.2, 0.3]}, True),
        ({"normal": [0.3, 0.02]}, True),
        ({"one_of": [0.2, 0.3]}, False),
        ({"one_of": [0.2]}, False),
        ({"uniform": [0.8, 1.2], "relative": True}, False),
        ({"uniform": [1.1, 1.2], "relative": True}, True),
    ],
)
def test_a_base_value_outside_its_draws_is_named(distribution, is_off):
    found = off_base(drawing({"natural_mortality": distribution}))
    assert [one.subject for one in found] == ["natural_mortality"] * is_off


def test_a_base_value_outside_a_joint_draw_or_one_that_shapes_the_model_is_named():
    joint = {"growth": {"paths": ["growth.k"], "mean": [0.3], "covariance": [[1e-4]]}}
    draw = {"reference_points.current_years": {"integers": [5, 8]}}
    found = off_base(drawing(draw, {"ensemble.draw_jointly": joint}))
    assert {one.subject for one in found} == {"growth.k", "reference_points.current_years"}


@pytest.mark.parametrize("base", [0.2, 0.35])
def test_a_relative_draw_follows_its_base_value_and_between_limits_the_setting(base):
    draw = {"natural_mortality": {"uniform": [0.8, 1.2], "relative": True, "between": [0, 0.4]}}
    (ends,) = Draws(drawing(draw, {"natural_mortality": base})).ranges(["natural_mortality"])
    assert ends == pytest.approx([0.8 * base, min(1.2 * base, 0.4)], rel=0.01)


def test_a_single_fit_goes_on_past_a_draw_that_a_run_would_refuse():
    found = said({"ensemble.draw": {"fleets.trawl.discards.mortality": {"uniform": [0.1, 0.3]}}})
    (message,) = found.values()
    assert message.startswith("A run would refuse") and "discards.mortality" in message


@pytest.mark.parametrize(
    ("changes", "matters"),
    [({"recruitment.deviations.fixed": True}, True), ({"initial.age_deviations": {}}, False)],
)
def test_a_first_year_that_cannot_vary_as_recruits_do_is_named(changes, matters):
    stock = assumed_stock({"initial.equilibrium": False} | changes)
    found = [(one.place, one.matters) for one in unused_settings(stock)]
    assert found == [("initial.equilibrium", matters)]


def test_a_relative_draw_of_zero_is_refused():
    model = drawing({"recruitment.autocorrelation": {"uniform": [0.5, 1.5], "relative": True}})
    with pytest.raises(SettingError, match="is 0 in the base fit"):
        Draws(model).ranges([])


def test_an_ensemble_that_its_draws_pull_aside_is_off_centre_and_placeholders_are_named():
    fit = fitted({"ensemble.draw": {"natural_mortality": {"one_of": [0.2], "placeholder": True}}})
    factors = np.random.default_rng(1).lognormal(0.25, 0.15, 200)
    kept = {name: getattr(fit.status, name) * factors for name in COMPARED}
    kinds = [one.kind for one in cautions_of_ensemble(fit, kept)]
    assert kinds == ["placeholder", "off_centre_ensemble"]
