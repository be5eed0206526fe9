from dataclasses import replace

import pyarrow as pa
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from otolith.assess.bridging.bridge import Crossing
from otolith.assess.bridging.changes import Change, Changes, Version
from otolith.assess.model import build_model, evaluate_model
from otolith.schemas.errors import InputError
from otolith.schemas.inputs import INPUT_TABLES
from tests.assess.small_stock import small_inputs, small_stock

BASE = Version(small_stock(), small_inputs())


def edited(inputs, edit, tables=("removals", "indices", "compositions")):
    """`edit` gives a row's replacement, or None to drop it."""
    changed = {}
    for name in tables:
        table = getattr(inputs, name)
        rows = filter(None, map(edit, table.to_pylist()))
        changed[name] = pa.Table.from_pylist(list(rows), table.schema)
    return replace(inputs, **changed)


def doubled(inputs, fleet):
    def double(row):
        is_chosen = (row["fleet"], row["kind"]) == (fleet, "landings")
        return row | {"value": 2 * row["value"]} if is_chosen else row

    return edited(inputs, double, ["removals"])


def rows_of(inputs):
    return {
        table.name: sorted(map(repr, getattr(inputs, table.name).to_pylist()))
        for table in INPUT_TABLES
    }


def summary(changes):
    return [(change.name, change.detail) for change in changes]


def test_equal_assessments_have_no_changes():
    assert Changes(BASE, Version(small_stock(), small_inputs())).listed == []


def test_data_come_before_settings_and_a_description_is_no_step():
    stock = small_stock({"natural_mortality": 0.25, "description": "Revised"})
    changes = Changes(BASE, Version(stock, doubled(BASE.inputs, "sport")))
    assert summary(changes.steps) == [
        ("sport landings", "revised in 9 years of 2004-2012, by +100.0% in all"),
        ("natural_mortality", "from 0.3 to 0.25"),
    ]
    assert ("description", 'from "" to "Revised"') in summary(changes.listed)


def test_a_setting_that_makes_a_series_goes_with_that_series():
    stock = small_stock({"fleets.sport.landings.cv": 0.2})
    changes = Changes(BASE, Version(stock, doubled(BASE.inputs, "sport")))
    assert [change.name for change in changes.steps] == ["sport landings"]
    assert changes.applied(changes.steps).stock.fleets["sport"].landings.cv == 0.2


def test_a_curve_of_another_form_is_one_change():
    stock = small_stock({"fleets.sport.selectivity": {"form": "double_logistic"}})
    steps = Changes(BASE, Version(stock, BASE.inputs)).steps
    assert [change.name for change in steps] == ["fleets.sport.selectivity"]


def test_a_drawn_setting_keeps_the_dots_of_its_key():
    draw = {"recruitment.steepness": {"uniform": [0.6, 0.9]}}
    changes = Changes(BASE, Version(small_stock({"ensemble.draw": draw}), BASE.inputs))
    assert list(changes.applied(changes.steps).stock.ensemble.draw) == ["recruitment.steepness"]


def test_a_new_year_is_told_from_the_revision_of_earlier_ones():
    until_2011 = edited(BASE.inputs, lambda row: row if row["year"] <= 2011 else None)
    before = Version(small_stock({"years": [2001, 2011]}), doubled(until_2011, "sport"))
    changes = Changes(before, BASE)
    revision, _ = changes.steps
    assert [change.name for change in changes.steps] == ["sport landings", "years"]
    assert rows_of(changes.applied([revision]).inputs) == rows_of(until_2011)
    assert rows_of(changes.applied(changes.steps).inputs) == rows_of(BASE.inputs)


SETTINGS = {
    "natural_mortality": 0.2,
    "recruitment.steepness": {"start": 0.7},
    "fleets.line.discards.mortality": {2001: 0.3, 2008: 0.1},
    "fleets.line.selectivity": {2001: {"form": "logistic"}, 2006: {"form": "logistic"}},
    "growth_curves": {},
    "ensemble.seed": 5,
}


@settings(max_examples=15)
@given(
    paths=st.tuples(*[st.sets(st.sampled_from(sorted(SETTINGS)))] * 2),
    fleets=st.tuples(*[st.sampled_from(["line", "sport", None])] * 2),
)
def test_no_change_gives_the_first_and_all_give_the_second(paths, fleets):
    versions = [
        Version(small_stock({path: SETTINGS[path] for path in some}), doubled(BASE.inputs, fleet))
        for some, fleet in zip(paths, fleets, strict=True)
    ]
    changes = Changes(*versions)
    for applied, expected in zip(([], changes.steps), versions, strict=True):
        stock, inputs = changes.applied(applied)
        assert stock.model_dump_json() == expected.stock.model_dump_json()
        assert rows_of(inputs) == rows_of(expected.inputs)


def test_a_new_fleet_crosses_the_bridge_though_its_parts_make_no_model_alone():
    fleets = small_stock().model_dump(mode="json")["fleets"]
    before = Version(
        small_stock({"fleets": {"line": fleets["line"]}, "natural_mortality": 0.2}),
        edited(BASE.inputs, lambda row: None if row["fleet"] == "sport" else row),
    )
    changes = Changes(before, BASE)

    def objective(applied):
        try:
            return evaluate_model(build_model(*changes.applied(applied))).objective
        except InputError:
            return None

    steps = list(cross(changes.steps, objective))
    assert None not in [outcome for _, outcome in steps]
    assert ["natural_mortality"] in [[change.name for change in group] for group, _ in steps]
    assert steps[-1][1] == pytest.approx(evaluate_model(build_model(*BASE)).objective, rel=1e-12)


def cross(changes, assess):
    crossing = Crossing(changes)
    while applied := crossing.next_to_assess():
        crossing.record(assess(applied))
    return crossing.steps


def names_crossed(places, works):
    changes = [Change("setting", place, "", tuple(place.split("."))) for place in places]

    def assess(applied):
        return works({change.name for change in applied}) or None

    return [([one.name for one in group], outcome) for group, outcome in cross(changes, assess)]


def test_a_change_waits_for_the_one_that_it_needs():
    steps = names_crossed(["a", "b"], lambda names: "b" in names)
    assert steps == [(["b"], True), (["a"], True)]


def test_changes_that_need_each_other_share_a_step_with_no_others():
    def works(names):
        return all(len(names & pair) != 1 for pair in ({"f.a.x", "f.a.y"}, {"f.b.x", "f.b.y"}))

    steps = names_crossed(["f.a.x", "f.b.x", "f.a.y", "f.b.y"], works)
    assert [group for group, _ in steps] == [["f.a.x", "f.a.y"], ["f.b.x", "f.b.y"]]


def test_changes_that_never_converge_end_the_bridge_together():
    steps = names_crossed(["a", "b", "c"], lambda names: names == {"b"})
    assert steps == [(["b"], True), (["a", "c"], None)]
