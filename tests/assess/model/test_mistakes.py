"""Settings and data that do not agree get a message that says where, and what to do."""

import pickle
from dataclasses import replace

import pytest

from otolith.assess.inference import fit_model
from otolith.assess.model import build_model, evaluate_model
from otolith.schemas import inputs as tables
from otolith.schemas.errors import InputError, SettingError
from tests.assess.small_stock import small_inputs, small_stock

LINE = "fleets.line.selectivity"

SETTING_MISTAKES = [
    ({LINE: {"same_as": "sprot"}}, LINE, "Did you mean 'sport'"),
    ({LINE: {"same_as": "sport"}, "fleets.sport.selectivity": {"same_as": "line"}}, LINE, "itself"),
    ({LINE: [0, 1, 1]}, LINE, "has 3 values, but needs 8"),
    ({f"{LINE}.hold_from_age": 12}, f"{LINE}.hold_from_age", "1 to 8"),
    ({f"{LINE}.a50": {"same_as": "fleets.sport.selectivity.a05"}}, f"{LINE}.a50", "'a50'"),
    ({"spawning.female_maturity": {"table": "maturty"}}, "spawning.female_maturity", "'maturity'"),
    ({"spawning.female_maturity": 0}, "spawning", "no spawning output"),
    (
        {"spawning.female_maturity": [0, 30, 80, 100, 100, 100, 100, 100]},
        "spawning.female_maturity",
        "between 0 and 1",
    ),
    ({"spawning.growth": "females"}, "spawning.growth", "not in growth_curves"),
    ({"whole_per_gutted": None}, "whole_per_gutted", "klb_gutted"),
    ({"natural_mortality": -0.2}, "natural_mortality", "above 0"),
    ({"recruitment.steepness": 0.1}, "recruitment.steepness", "above 0.2"),
    ({"growth.linf_mm": {}}, "growth.linf_mm", "needs a start"),
    ({"growth.t0": 2}, "growth.t0", "no length"),
    (
        {"recruitment.lag_years": 0, "spawning.female_maturity": 1},
        "recruitment.lag_years",
        "cannot spawn",
    ),
    ({"recruitment.deviations.start": [0, 0]}, "recruitment.deviations.start", "2002 to 2012"),
    ({"fleets.line.discards": None}, "fleets.line", "add a discards section"),
    ({"initial.fleets": ["trap"]}, "initial.fleets.0", "no fleet 'trap'"),
    ({"initial.fleets": [{"of": "line", "share": 1}]}, "initial.fleets.0", "needs initial.f"),
    (
        {
            "fleets.line.discards.mortality": None,
            "fleets.line.discards.mortality_by_gear": {"hook": 0.2},
        },
        "fleets.line.discards",
        "no gear 'pot'",
    ),
    ({"length_bins.upper_edges_mm": [210, 260]}, "length_bins", "9 upper edges"),
]


@pytest.mark.parametrize(("changes", "path", "advice"), SETTING_MISTAKES)
def test_a_wrong_setting_is_named_by_its_path(changes, path, advice):
    with pytest.raises(SettingError, match=advice) as raised:
        build_model(small_stock(changes), small_inputs())
    assert raised.value.path == path
    assert str(pickle.loads(pickle.dumps(raised.value))) == str(raised.value)


def with_first_row(table, **changes):
    inputs = small_inputs()
    first, *rest = getattr(inputs, table.name).to_pylist()
    return replace(inputs, **{table.name: table.from_rows([first | changes, *rest])})


@pytest.mark.parametrize(
    ("table", "changes", "message"),
    [
        (tables.REMOVALS, {"fleet": "lines"}, "'lines' .* Did you mean 'line'"),
        (tables.REMOVALS, {"value": -4.0}, "landings of 'line', 2001: value is -4"),
        (tables.REMOVALS, {"value": None}, "2001: value is missing"),
        (tables.REMOVALS, {"cv": None}, "2001: cv is missing"),
        (tables.REMOVALS, {"year": 2002}, "two rows for 2002"),
        (tables.REMOVALS, {"unit": "t_whole"}, "mix klb_gutted and t_whole"),
        (tables.INDICES, {"value": 0.0}, "index of 'line', 2003: value is 0"),
        (tables.COMPOSITIONS, {"proportion": 12.0}, "2003: the sum of the proportions is 1[23]"),
        (tables.COMPOSITIONS, {"bin": 1.5}, "age 1.5"),
    ],
)
def test_wrong_data_are_named_by_series_and_year(table, changes, message):
    with pytest.raises(InputError, match=message):
        build_model(small_stock(), with_first_row(table, **changes))


def test_a_year_with_no_catch_has_no_fishing():
    model = build_model(small_stock(), with_first_row(tables.REMOVALS, value=0.0, cv=None))
    fit = fit_model(model)
    assert fit.converged
    assert fit.f_full[0] == 0 < fit.f_full[1]


def test_fish_at_an_age_that_is_never_selected():
    with pytest.raises(InputError, match=r"age_composition\.line"):
        build_model(small_stock({LINE: [0, 0, 1, 1, 1, 1, 1, 1]}), small_inputs())


def test_a_parameter_that_the_data_do_not_determine_is_named():
    """Catchability and a survey's only selected age are one number, counted twice."""
    changes = {"surveys.trap.selectivity": {"form": "given", "values": 0, "at_ages": {2: {}}}}
    stock = small_stock(changes | {"surveys.trap.age_composition.weight": 0})
    fit = fit_model(build_model(stock, small_inputs()))
    assert not fit.converged
    assert "surveys.trap" in fit.failure


def test_an_unknown_path_gets_the_nearest():
    with pytest.raises(SettingError, match="Did you mean 'natural_mortality'"):
        evaluate_model(build_model(small_stock(), small_inputs()), {"natural_mortalty": 0.2})
