import pickle

import pytest

from otolith.assess.diagnostics.suite import DiagnosticSuite, check_diagnostics
from otolith.assess.inference import fit_model
from otolith.assess.model import build_model
from otolith.schemas.errors import SettingError
from otolith.schemas.inputs import Inputs
from otolith.schemas.results import RESULT_TABLES
from otolith.schemas.results.diagnostics import DIAGNOSTIC_TABLES
from tests.assess.diagnostics.support import ALL_OFF, DATA, column, diagnose, fitted, only
from tests.truth.operating_model import assumed_stock

QUICK = dict.fromkeys(ALL_OFF, True) | {
    "jitter": {"starts": 2},
    "hindcast": {"peels": 2},
    "self_test": {"replicates": 4},
    "profiles": {"points": 3},
    "missing_catch": {"from_years": [2010]},
}


def all_rows(tables):
    return {(name, *row.values()) for name, table in tables.items() for row in table.to_pylist()}


@pytest.fixture(scope="module")
def everything():
    return only(peels=2, **QUICK)[1]


def test_each_part_alone_gives_exactly_its_share_of_the_whole(everything):
    parts = [{name: QUICK[name]} for name in QUICK if name != "scorecard"] + [{"peels": 2}]
    shares = [all_rows(only(scorecard=True, **part)[1]) for part in parts]
    assert all(shares)
    assert set.union(*shares) == all_rows(everything)
    assert sum(map(len, shares)) == len(all_rows(everything))


def test_switching_off_the_scorecard_changes_nothing_else(everything):
    tables = only(peels=2, **QUICK | {"scorecard": False})[1]
    assert tables == {name: table for name, table in everything.items() if name != "scorecard"}


def test_false_switches_off_all_but_the_retrospective():
    tables = diagnose(fitted({"diagnostics": False, "retrospective.peels": 1}), DATA)
    assert set(column(tables, "fits", "analysis")) == {"retrospective"}
    assert set(column(tables, "diagnostics", "test")) == {"mohns_rho"}


def test_jobs_give_the_same_in_any_order_and_any_process_and_leave_the_fit_alone(everything):
    base = fitted({"diagnostics": QUICK, "retrospective.peels": 2})
    before, suite = base.copy(), DiagnosticSuite(base, DATA, seed=1)
    backwards = [suite.run(job) for job in reversed(range(len(suite.jobs)))]
    assert suite.conclude(backwards[::-1]) == everything
    assert base.has_values_of(before)
    copies = [pickle.loads(pickle.dumps(suite)).run(job) for job in range(len(suite.jobs))]
    assert copies == backwards[::-1]


def test_only_the_random_parts_follow_the_seed(everything):
    other = diagnose(fitted({"diagnostics": QUICK, "retrospective.peels": 2}), DATA, seed=2)
    differing = all_rows(other) - all_rows(everything)
    assert {row[1] for row in differing if row[0] == "fits"} == {"jitter", "self_test"}
    assert other["composition_residuals"] != everything["composition_residuals"]


def test_more_replicates_leave_the_first_as_they_were(everything):
    more = only(self_test={"replicates": 25})[1]
    first = column(everything, "fits", "objective", analysis="self_test")
    assert list(column(more, "fits", "objective")[:4]) == list(first)


def test_every_table_is_declared_and_every_refit_named(everything):
    declared = {table.name: table.arrow_schema for table in (*RESULT_TABLES, *DIAGNOSTIC_TABLES)}
    assert all(table.schema == declared[name] for name, table in everything.items())
    keys = ["analysis", "member"]
    assert everything["members"].select(keys) == everything["fits"].select(keys)
    assert everything["members"].group_by(keys).aggregate([]).num_rows == len(everything["fits"])


@pytest.mark.parametrize("kept", ["indices", "compositions", "removals"])
def test_a_stock_that_lacks_a_kind_of_data_gets_the_checks_that_apply(kept):
    data = Inputs(**{"removals": DATA.removals, kept: getattr(DATA, kept)})
    stock = assumed_stock({"diagnostics": QUICK, "retrospective.peels": 1})
    tests = set(column(diagnose(fit_model(build_model(stock, data)), data), "scorecard", "test"))
    assert {"gradient", "retrospective", "sensitivities"} <= tests
    assert ("age_structured_production" in tests) == (kept == "indices")
    assert ("composition_pattern" in tests) == (kept == "compositions")


def run_of(changes):
    return {"sensitivities": {"trial": changes}}


@pytest.mark.parametrize(
    ("settings", "path", "advice"),
    [
        (run_of({"natural_mortalty": 0.1}), "sensitivities.trial.natural_mortalty", "Did you mean"),
        (run_of({"natural_mortality": -1}), "sensitivities.trial.natural_mortality", "above 0"),
        (run_of({"ages": [3, 12]}), "sensitivities.trial", "needs 10"),
        (run_of({"fleets.trawl.landings.cv": 0.3}), "sensitivities.trial", "how the inputs are"),
        (run_of({"growth.k": {"times": 0}}), "sensitivities.trial.growth.k", "factor above 0"),
        (
            run_of({"growth.k": {"times": 2, "years": [2000, 2001]}}),
            "sensitivities.trial.growth.k",
            "only a fleet's landings or discards",
        ),
        (
            run_of({"fleets.trawl.landings": {"times": 2, "years": [1950, 1960]}}),
            "sensitivities.trial",
            "no landings in those years",
        ),
        ({"profiles": {"of": {"steepness": {}}}}, "profiles.of.steepness", "recruitment.steepness"),
        (
            {"profiles": {"of": {"recruitment.steepness": {"between": [0.1, 0.9]}}}},
            "profiles.of.recruitment.steepness",
            "reaches 0.1",
        ),
        ({"leave_one_out": {"data_sets": ["trawl"]}}, "leave_one_out.data_sets.0", "index.trawl"),
        ({"missing_catch": {"from_years": [1991]}}, "missing_catch.from_years.0", "both before"),
    ],
)
def test_a_mistake_is_found_before_any_fit(settings, path, advice):
    model = build_model(assumed_stock({"diagnostics": settings}), DATA)
    with pytest.raises(SettingError, match=advice) as raised:
        check_diagnostics(model, DATA)
    assert raised.value.path == f"diagnostics.{path}"
