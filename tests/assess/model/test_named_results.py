"""The model's results by name and axis, and what each parameter is to it."""

import ast
import pickle
from pathlib import Path

import numpy as np
import pytest

import otolith
from otolith.assess.model import build_model, evaluate_model
from otolith.assess.model.named_arrays import NamedArray
from otolith.assess.model.roles import Key, Meaning, Role, meaning_of
from otolith.schemas.errors import SettingError
from tests.assess.small_stock import small_inputs, small_stock


@pytest.fixture(scope="module")
def solution():
    return evaluate_model(build_model(small_stock(), small_inputs()))


def test_a_result_is_read_by_its_name_and_its_labels(solution):
    model, (first, last) = solution.model, solution.model.stock.years
    numbers, age = model.arrays["numbers"], model.ages[2]
    assert numbers.axes["year"].tolist() == list(range(first, last + 2))
    assert solution[numbers.at(year=first + 3, age=age)] == solution.numbers_at_age[3, 2]
    part = solution[numbers.at(year=[first, last], age=model.ages[:3])]
    assert (part == solution.numbers_at_age[[0, -2], :3]).all()
    columns = np.broadcast_arrays(*numbers.label_columns().values(), solution[numbers])
    assert [one[3, 2] for one in columns] == [first + 3, age, solution.numbers_at_age[3, 2]]


def test_results_are_listed_in_biological_order(solution):
    stages = ["length_mm", "fishing_mortality", "recruitment_deviations", "numbers"]
    stages += ["landings.line.predicted", "age_composition.line.predicted"]
    assert [name for name in solution.model.arrays if name in stages] == stages


def test_a_label_or_a_path_that_is_not_there_is_refused(solution):
    numbers = solution.model.population.numbers
    for wrong in ({"year": 1800}, {"year": [2005, 2999]}, {"fleet": "line"}):
        with pytest.raises(KeyError, match="numbers"):
            numbers.at(**wrong)
    with pytest.raises(ValueError, match="shape"):
        NamedArray("short", numbers, {"year": solution.model.years, "age": solution.model.ages})
    with pytest.raises(SettingError, match="natural_mortality"):
        solution.copy()["natural_mortaliti"] = 0.3


def test_a_copy_is_changed_alone_and_a_pickled_model_is_the_same(solution):
    changed = pickle.loads(pickle.dumps(solution)).copy()
    assert changed.has_values_of(solution) and not changed.shares_values_with(solution)
    changed["natural_mortality"] += 0.1
    changed.recompute()
    mortality = solution.model.population.mortality
    assert changed[mortality] - solution[mortality] == pytest.approx(0.1)


def keys(*parts):
    """A user's own name or year is given in a list."""
    return tuple(Key(one[0], False) if isinstance(one, list) else Key(one, True) for one in parts)


def test_a_fleet_named_like_a_key_does_not_change_what_its_parameters_are():
    assert meaning_of(keys("fleets", ["selectivity"], "index", "log_q")) == Meaning(Role.LOG_Q)
    assert meaning_of(keys("fleets", ["growth"], "landings", "weight")) == Meaning(Role.OTHER)


def test_a_selectivitys_parameter_knows_its_owner_and_its_kin_in_other_blocks():
    early, late, slope = (
        meaning_of(keys("fleets", ["line"], "discards", "selectivity", [year], name))
        for year, name in ((1990, "a50"), (2005, "a50"), (2005, "slope"))
    )
    assert (late.selectivity_of, late.block_year) == ("fleets.line.discards", 2005)
    assert early.across_blocks == late.across_blocks != slope.across_blocks


def test_nothing_above_the_model_touches_the_engines_memory():
    package, engines = Path(otolith.__file__).parent, {"_memory", "start_memory", "places"}
    engines |= {"adjoints", "parameter_places", "value_place", "search_steps"}
    touching = {
        file.relative_to(package).parts[:2]
        for file in package.rglob("*.py")
        for node in ast.walk(ast.parse(file.read_text(encoding="utf-8")))
        if isinstance(node, ast.Attribute) and node.attr in engines
    }
    assert touching == {("assess", "autodiff"), ("assess", "model")}
