"""Each key that is given either has an effect or is named."""

import re

import pytest

from otolith.schemas.stock import Stock
from otolith.schemas.stock.checks import unused_settings
from tests.assess.small_stock import small_inputs, small_stock
from tests.schemas.perturbing import trials

LINE, DISCARDS, TRAP = "fleets.line", "fleets.line.discards", "surveys.trap"
LOGISTIC = {"form": "logistic"}
# With this the small stock uses all that it gives.
WHOLE = {f"{DISCARDS}.length_composition.growth": "landed"}
INPUTS = small_inputs()


def named(changes, inputs=INPUTS):
    return {one.place: one.matters for one in unused_settings(small_stock(WHOLE | changes), inputs)}


def test_a_stock_that_uses_all_it_gives_has_none():
    assert named({}) == {}


def records(**rules):
    return {"records": {"species": {}, **rules}}


def sensitivity(changes):
    return {"diagnostics.sensitivities": {"x": changes}}


MATTERS = {
    f"{LINE}.selectivity.2102": {f"{LINE}.selectivity": {2001: LOGISTIC, 2102: LOGISTIC}},
    f"{DISCARDS}.mortality.1990": {f"{DISCARDS}.mortality": {1990: 0.5, 2001: 0.3}},
    f"{LINE}.landings.cv.2030": {
        f"{LINE}.landings.cv": {1990: 0.3, 2020: 0.1, 2030: 0.05},
        f"{LINE}.landings.cv_between_years": "linear",
    },
    f"{LINE}.landings.interpolate": {f"{LINE}.landings.interpolate": [2003, 1999]},
    f"{LINE}.landings.cv_between_years": {f"{LINE}.landings.cv_between_years": "linear"},
    f"{LINE}.landings.cv": {
        f"{LINE}.landings": {"cv": 0.2, "fitted_cv": 0.05},
        "ensemble.resample": ["indices"],
    },
    f"{LINE}.landings.back_cast.method": {
        f"{LINE}.landings.back_cast": {
            "years": [2001, 2002],
            "from_years": [2003, 2005],
            "method": "robust",
        }
    },
    f"{DISCARDS}.f_without_data.0.years": {f"{DISCARDS}.f_without_data": [{"years": [1991, 1994]}]},
    f"{DISCARDS}.f_without_data.0": {
        f"{DISCARDS}.f_without_data": [{"years": [2001, 2004], "same_year": True}]
    },
    f"{LINE}.age_composition.predicted_from.2001": {
        f"{LINE}.age_composition.predicted_from": {2001: 2002}
    },
    f"{LINE}.length_composition": {f"{LINE}.length_composition.weight": 2},
    "surveys.video": {"surveys": {"trap": {}, "video": {}}},
    "fleets.sport.index.time": {"fleets.sport.index.time": 0},
    f"{LINE}.index.creep": {f"{LINE}.index.creep": {"rate": 0.02, "until": 2003}},
    "recruitment.deviations.years": {"recruitment.deviations.years": [1902, 1912]},
    "recruitment.deviations.start": {"recruitment.deviations": {"start": [0] * 12, "fixed": True}},
    "recruitment.deviations.penalties.0": {
        "recruitment.deviations.penalties": [{"last_year": 2001}]
    },
    "fishing.target_f.year": {"fishing.target_f": {"year": 2013, "f": 0.2}},
    "fishing.smooth_f": {"fishing.smooth_f": {"years": [2012, 2012]}},
    "growth_curves.landed": {f"{DISCARDS}.length_composition.growth": None},
    "reference_points.spr_recruit_years": {"reference_points.spr_recruit_years": [2003, 2008]},
    "projections.interim": {"projections": {"interim_years": 0, "interim": {"landings": 100}}},
    "projections.p_star": {"projections": {"p_star": 0.3, "standard": ["f_current"]}},
    "projections.sectors.all": {"projections.sectors": {"all": ["line", "sport"]}},
    "projections.scenarios.x.rebuilding.max_p_overfishing": {
        "projections.scenarios": {"x": {"f": 0.1, "rebuilding": {"max_p_overfishing": 0.3}}}
    },
    "production.indices.trap.creep": {
        "production": {"indices": {"trap": {"creep": {"rate": 0.02, "since": 2012}}}}
    },
    "life_history.natural_mortality.max_age": {
        "natural_mortality": None,
        "life_history.natural_mortality": {"method": "then_growth", "max_age": 20},
    },
    "standardisation.from_trips.trap.min_deviance_share": {
        "standardisation.from_trips": {"trap": {"species": "gag", "min_deviance_share": 0.05}}
    },
    "records.commercial": records(commercial={"withheld": "interpolate"}),
    "records.logbook.at_most": records(logbook={"at_most": {"days": 14}}),
    "records.recreational.for_hire": records(recreational={"for_hire": {}}),
    "diagnostics.sensitivities.x.projections.p_star": sensitivity({"projections.p_star": 0.3}),
    "diagnostics.sensitivities.x.fleets.sport.index.weight": sensitivity(
        {"fleets.sport.index.weight": 0}
    ),
}
LISTED = {
    "recruitment.deviations.years": {"recruitment.deviations.years": [2003, 2020]},
    "recruitment.deviations.start": {"recruitment.deviations.start": [0] * 12},
    f"{LINE}.index.cv_divisor": {f"{LINE}.index": {"weight": 0, "cv_divisor": 2}},
    f"{TRAP}.selectivity.2001": {f"{TRAP}.selectivity": {2001: LOGISTIC, 2002: LOGISTIC}},
    "likelihoods.multinomial_offset": {"likelihoods.multinomial_offset": 0.001},
    "ensemble.scouts": {"ensemble": {"replicates": 0, "scouts": 4}},
    "projections.paths": {"projections": {"management_years": 0, "paths": 10}},
    "retrospective.changes.9": {"retrospective.changes": {9: {"growth.k": 0.2}}},
    "diagnostics.scorecard.self_test_bias": {
        "diagnostics": {"self_test": False, "scorecard": {"self_test_bias": 0.2}}
    },
    "life_history.length": {"life_history.length": "fork"},
    "data.yields": {"data.yields": "yields.csv"},
    "records.species.als": {"records": {"species": {"als": 1423}}},
}


@pytest.mark.parametrize("path", MATTERS)
def test_a_setting_that_was_meant_to_act_is_a_warning(path):
    assert named(MATTERS[path]) == {path: True}


@pytest.mark.parametrize("path", LISTED)
def test_a_harmless_one_is_only_listed(path):
    assert named(LISTED[path]) == {path: False}


@pytest.mark.parametrize(
    "changes",
    [
        {f"{LINE}.selectivity": {2020: LOGISTIC}},
        {
            f"{LINE}.selectivity": {2001: LOGISTIC, 2020: [0.5] * 8},
            f"{TRAP}.selectivity": {"same_as": "line", "year": 2020},
        },
        {"projections.interim": {2013: {"f": 0.1}, 2014: {"f": 0.2}}},
        {
            "reference_points.spr_recruit_years": [2003, 2008],
            "projections.recruitment.source": "mean",
        },
        {"surveys": {"trap": {"selectivity": {"same_as": "lender"}}, "lender": {}}},
        sensitivity({f"{DISCARDS}.length_composition.growth": None, "years": [2003, 2012]}),
        {"fishing.high_f": {}} | sensitivity({"fishing.high_f.weight": 0}),
    ],
)
def test_a_setting_that_acts_from_afar_is_not_named(changes):
    assert named(changes) == {}


def test_a_sensitivity_run_of_an_idle_setting_is_a_warning():
    changes = {"recruitment.curve": "mean"} | sensitivity({"recruitment.steepness": 0.6})
    expected = ["recruitment.steepness", "diagnostics.sensitivities.x.recruitment.steepness"]
    assert named(changes) == dict.fromkeys(expected, True)


def test_a_production_model_names_the_keys_of_the_other():
    stock = Stock.model_validate(
        {
            "name": "lumped",
            "years": [2001, 2012],
            "production": {},
            "natural_mortality": 0.2,
            "recruitment": {"steepness": 0.8},
            "reference_points": {"msst": 0.5, "basis": "spr"},
            "ensemble": {"seed": 3},
        }
    )
    assert {one.place: one.matters for one in unused_settings(stock)} == {
        "natural_mortality": False,
        "recruitment": True,
        "reference_points.basis": True,
    }


# Stocks in which as many keys as possible override others.
OVERRIDING = [
    {
        "growth.sd_mm": 50,
        "recruitment.curve": "mean",
        "recruitment.deviations": {"start": 0.1, "fixed": True, "sum_to_zero": False},
        "length_bins.probability": "density_at_midpoint",
        "initial": {"numbers_at_age": [1e5] * 8, "f": 0.1, "r0_multiplier": 1.2},
        f"{LINE}.catch_weight": {"whole_kg": [*range(1, 9)], "length_weight": {"a": 1e-8, "b": 3}},
        f"{DISCARDS}.catch_weight.below_mm": 400,
        f"{LINE}.age_composition": {"likelihood": "multinomial", "log_theta": 1},
        f"{TRAP}.selectivity": {"form": "joined_logistic", "peak_age": 8, "descent_a50": 6},
    },
    {
        "spawning.gonad_weight_g": {"a": 1e-6, "b": 3},
        "spawning.female_maturity": {"form": "ogive", "intercept": -6, "coefficient": 2},
        "initial": {"fleets": [], "f": 0.1},
        f"{LINE}.index.weight": 0,
        f"{DISCARDS}.f_without_data": [{"years": [2001, 2004], "of": "line", "same_year": True}],
        f"{TRAP}.selectivity": {"form": "logistic_exponential", "peak_age": 1, "a50": 2},
    },
]
# The model reads these, but with these data a step in them happens to change nothing.
WITHOUT_A_CASE = re.compile(
    r".*\.(min_sample_size|older_ages|flat_after_peak|rescale|first_year_survey_mortality)"
)


@pytest.mark.validate
@pytest.mark.parametrize("changes", OVERRIDING, ids=range(len(OVERRIDING)))
def test_the_keys_that_are_named_are_those_that_the_model_ignores(changes):
    tried = list(trials(small_stock(WHOLE | changes), INPUTS))
    idle = [(path, is_named) for path, has_effect, is_named in tried if not has_effect]
    assert len(idle) > 20 and len(tried) > len(idle) + 50
    missed = [path for path, is_named in idle if not any(is_named)]
    assert [path for path in missed if not WITHOUT_A_CASE.fullmatch(path)] == []
    assert [path for path, has_effect, is_named in tried if has_effect and all(is_named)] == []
