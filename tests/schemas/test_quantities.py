"""Each number of a stock file has a kind, and one in the wrong unit is named."""

import re
import typing
from typing import Annotated

import pytest
from hypothesis import given
from hypothesis import strategies as st

from otolith.schemas.stock import Stock
from otolith.schemas.stock.base import Positive, Section
from otolith.schemas.stock.checks import implausible_settings
from otolith.schemas.stock.parameters import Parameter
from otolith.schemas.stock.quantities import CV, INHERITED
from otolith.schemas.stock.walking import leaves
from tests.assess.small_stock import small_stock


def undeclared(section, inherits=False, seen=None):
    seen = set() if seen is None else seen
    if (section, inherits) in seen:
        return
    seen.add((section, inherits))
    if any(isinstance(one.annotation, typing.ForwardRef) for one in section.model_fields.values()):
        section.model_rebuild()
    for key in section.model_fields:
        for leaf in leaves.__wrapped__(section, key):
            is_declared = inherits if leaf.quantity is INHERITED else leaf.quantity is not None
            if issubclass(leaf.type, Section):
                yield from undeclared(leaf.type, is_declared, seen)
            elif not is_declared:
                yield f"{section.__name__}.{key}"


def test_every_numeric_key_declares_its_kind():
    remedy = "annotate each with one of otolith.schemas.stock.quantities"
    assert sorted(set(undeclared(Stock))) == [], remedy


def test_a_key_without_a_kind_would_be_found():
    class Careless(Section):
        declared: Annotated[Parameter, CV]
        plain: Positive
        keyed: dict[int, Annotated[float, CV]]
        estimated: Parameter

    found = set(undeclared(Careless))
    assert {"Careless.plain", "Careless.keyed", "Careless.estimated", "Estimate.start"} <= found
    assert "Careless.declared" not in found


def doubts(changes):
    return dict(implausible_settings(small_stock(changes)))


DISCARDS = "fleets.line.discards"
UNDER_LIMIT = {"form": "below_size_limit", "size_limit_mm": 305}
BY_LENGTH = {"form": "ogive", "by": "length", "intercept": -6}
RECORDS = {"species": {}}

# The key, a right value, the same with a usual slip, and what is named if not the key itself.
SLIPS = [
    ("fleets.line.landings.cv", 0.2, 20, ""),
    ("fleets.line.landings.cv", {2001: 0.3, 2005: 0.05}, {2001: 0.3, 2005: 5}, ".2005"),
    ("fleets.line.landings.cv", {2001: 0.3, 2005: 0.1}, {1: 0.3, 5: 0.1}, ""),
    ("fleets.line.index.fitted_cv", 0.25, 25, ""),
    ("fleets.line.index.creep", {"rate": 0.02}, {"rate": 2}, ".rate"),
    ("fleets.line.index.random_walk", {"sd": 0.17}, {"sd": 17}, ".sd"),
    ("fleets.line.selectivity.a50", {"start": 3}, {"start": 300}, ""),
    ("growth.cv", 0.1, 10, ""),
    ("growth.cv", {"start": 0.1}, {"start": 10}, ""),
    ("growth.cv", {"bounds": [0.05, 30]}, {"bounds": [5, 30]}, ""),
    ("growth.cv", {"prior": {"normal": [0.1, 5]}}, {"prior": {"normal": [10, 5]}}, ""),
    ("growth.linf_mm", 600, 60, ""),
    ("growth.linf_mm", {"start": 600}, {"start": 23.6}, ""),
    ("growth.k", 0.3, 30, ""),
    ("growth.sd_mm", 45, 4.5, ""),
    ("growth_curves.landed.linf_mm", 640, 64, ""),
    ("length_weight", {"a": 1.2e-8, "b": 3}, {"a": 1.2e-5, "b": 3}, ""),
    ("length_weight", {"a": 1.2e-5, "b": 3, "unit": "g"}, {"a": 0.012, "b": 3, "unit": "g"}, ""),
    ("length_weight", {"a": 1.2e-8, "b": 3}, {"a": 1.2e-8, "b": 3, "unit": "g"}, ""),
    ("length_bins.midpoints_mm", [10, 300, 700], [1, 30, 70], ""),
    ("natural_mortality", 0.3, 30, ""),
    ("whole_per_gutted", 1.1, 10, ""),
    ("recruitment.sigma", 0.6, 60, ""),
    ("recruitment.steepness", {"start": 0.8}, {"start": 80}, ""),
    ("recruitment.log_r0", {"start": 13.8}, {"start": 1e6}, ""),
    ("initial.depletion", {"target": 0.75}, {"target": 75}, ".target"),
    ("spawning.female_maturity", [0, 0.5, *[1] * 6], [0, 50, *[100] * 6], ""),
    (
        "spawning.female_maturity",
        BY_LENGTH | {"coefficient": 0.02},
        BY_LENGTH | {"coefficient": 0.2},
        "",
    ),
    (f"{DISCARDS}.selectivity", UNDER_LIMIT, UNDER_LIMIT | {"size_limit_mm": 12}, ".size_limit_mm"),
    (f"{DISCARDS}.selectivity", [1, 0.6, *[0] * 6], [100, 60, *[0] * 6], ""),
    (f"{DISCARDS}.catch_weight.below_mm", 305, 30.5, ""),
    (f"{DISCARDS}.catch_weight.whole_kg", [0.05, *[0.3] * 7], [50, *[300] * 7], ""),
    ("reference_points.spr_percent", 40, 0.4, ""),
    ("reference_points.percents_of_reference", [75], [0.75], ""),
    ("reference_points.current_years", 3, 2010, ""),
    ("projections.interim", {"f": 0.25}, {"f": 25}, ".f"),
    (
        "projections.scenarios",
        {"low": {"f": "msy", "times": 0.75}},
        {"low": {"f": "msy", "times": 75}},
        ".low.times",
    ),
    ("production", {"b1_over_k": 0.9}, {"b1_over_k": 90}, ".b1_over_k"),
    (
        "life_history.growth_curves",
        {"kept": {"size_limits": {"line": {2001: {"min_mm": 508}}}}},
        {"kept": {"size_limits": {"line": {2001: {"min_mm": 20}}}}},
        ".kept.size_limits.line.2001.min_mm",
    ),
    (
        "records",
        RECORDS | {"samples": {"lengths_mm": [50, 900]}},
        RECORDS | {"samples": {"lengths_mm": [5, 90]}},
        ".samples.lengths_mm",
    ),
    (
        "ensemble.catch_multipliers",
        {"early": {"of": "line", "uniform": [0.5, 1.5]}},
        {"early": {"of": "line", "uniform": [50, 150]}},
        ".early",
    ),
]


@pytest.mark.parametrize(("path", "right", "slip", "within"), SLIPS, ids=[one[0] for one in SLIPS])
def test_a_slip_is_named_and_the_right_value_is_not(path, right, slip, within):
    assert doubts({path: right}) == {}
    assert list(doubts({path: slip})) == [path + within]


PLACES = {
    "ensemble.draw": lambda path, value: {path: {"uniform": [0.9 * value, 1.1 * value]}},
    "ensemble.draw_jointly": lambda path, value: {"x": {"paths": [path], "one_of": [[value]]}},
    "diagnostics.profiles.of": lambda path, value: {path: {"values": [value]}},
    "diagnostics.sensitivities": lambda path, value: {"x": {path: value}},
    "retrospective.changes": lambda path, value: {1: {path: value}},
}


@pytest.mark.parametrize("place", PLACES)
@pytest.mark.parametrize(
    ("path", "right", "slip"),
    [
        (f"{DISCARDS}.mortality", 0.3, 30),
        ("growth.linf_mm", 620, 62),
        ("growth.cv", 0.1, 10),
        ("growth.cv.start", 0.1, 10),
        ("fleets.line.landings.fitted_cv", 0.05, 5),
    ],
)
def test_a_slip_is_named_wherever_the_setting_is_tried(place, path, right, slip):
    assert doubts({place: PLACES[place](path, right)}) == {}
    (named,) = doubts({place: PLACES[place](path, slip)})
    assert named.startswith(place) and named.endswith(path)


@pytest.mark.parametrize(
    ("path", "draw", "is_doubted"),
    [
        ("natural_mortality", {"uniform": [20, 30], "power": -1, "times": 5.4}, False),
        ("natural_mortality", {"uniform": [20, 30], "times": 5.4}, True),
        ("natural_mortality", {"normal": [0.3, 20]}, True),
        ("natural_mortality", {"normal": [0.3, 20], "between": [0.1, 0.5]}, False),
        ("natural_mortality", {"lognormal": [0.3, 20]}, True),
        ("length_weight.a", {"lognormal": [1.3e-8, 0.1]}, False),
        ("length_weight.a", {"lognormal": [1.3e-5, 0.1]}, True),
    ],
)
def test_a_draw_is_judged_as_it_comes_out(path, draw, is_doubted):
    assert bool(doubts({"ensemble.draw": {path: draw}})) == is_doubted


@pytest.mark.parametrize(
    ("changes", "named"),
    [
        ({"natural_mortality": {"times": 1.25}, "fleets.line.landings": {"times": 1.5}}, []),
        ({"natural_mortality": {"times": 125}}, ["natural_mortality"]),
        ({"fleets.line.landings": {"times": 150}}, ["fleets.line.landings"]),
        ({"growth": {"linf_mm": 65, "k": 0.3}}, ["growth.linf_mm"]),
        ({"length_weight.a": 1.2e-5}, ["length_weight"]),
    ],
)
def test_a_sensitivity_run_may_scale_or_replace_a_section(changes, named):
    found = doubts({"diagnostics.sensitivities": {"x": changes}})
    assert list(found) == [f"diagnostics.sensitivities.x.{path}" for path in named]


@pytest.mark.parametrize(
    "changes",
    [
        {"recruitment.curve": "ricker", "recruitment.steepness": 2.5},
        {"growth.cv": 1, "growth.cv_multiplier_at_age": [0.2, 0.15, *[0.1] * 6]},
        {"growth.cv": 1, "growth.cv_multiplier_at_age": {"table": "length_cv"}},
        {"spawning.gonad_weight_g": {"of": "weight_g", "a": 0.01, "smallest_size": 20}},
        {"fleets.line.index.creep": {"rate": 0.02, "until": 9999}},
    ],
)
def test_another_key_can_make_a_number_usual(changes):
    assert doubts(changes) == {}


@given(st.floats(300, 1900), st.floats(0.2, 1), st.sampled_from([10, 25.4]))
def test_lengths_in_cm_or_inches_are_caught_at_any_size(linf_mm, share, mm_per_unit):
    def found(linf, limit):
        limited = UNDER_LIMIT | {"size_limit_mm": limit}
        return list(doubts({"growth.linf_mm": linf, f"{DISCARDS}.selectivity": limited}))

    limit_mm = share * linf_mm
    assert found(linf_mm, limit_mm) == []
    assert found(linf_mm / mm_per_unit, limit_mm) == ["growth.linf_mm"]
    assert found(linf_mm, limit_mm / mm_per_unit) == [f"{DISCARDS}.selectivity.size_limit_mm"]


def test_the_message_gives_the_value_and_the_remedy():
    (message,) = doubts({"growth.linf_mm": {"start": 70}}).values()
    assert re.fullmatch(r"Its start is 70, .* under 200 .* multiply cm by 10, .*", message)
