"""Stocks to which the first release gave a confident, wrong status."""

import re
from contextlib import nullcontext
from types import SimpleNamespace

import pytest

from otolith import AssessmentWarning, fit, query
from otolith.assess.diagnostics.suite import DiagnosticSuite
from otolith.assess.inference import fit_model
from otolith.assess.inference.fit import fit_from_start
from otolith.assess.results import combine
from otolith.flows.assessment import diagnosing
from otolith.flows.modelling import DeliveredFiles, StockSetup
from tests.assess.diagnostics.support import ALL_OFF, column
from tests.bam.altered import altered_stock
from tests.bam.stocks import load
from tests.flows.in_process import otolith
from tests.flows.searching import page_output
from tests.flows.support import strict_json
from tests.reference import reference_path

pytestmark = pytest.mark.validate


def case(name):
    return reference_path("cases", name)


@pytest.mark.filterwarnings("ignore::otolith.AssessmentWarning")
def test_a_small_index_counts_as_a_large_one_does():
    for scale in ("scale-1", "scale-1e-7"):
        (found,) = fit(case(f"small-index-ignored/{scale}"))["reference_points"].to_pylist()
        assert (round(found["f_over_reference"], 2), round(found["ssb_over_msst"], 2)) == (
            1.75,
            0.66,
        )


def test_the_better_optimum_is_found(tmp_path):
    model = load("red-porgy", tmp_path, case("worse-optimum/bam.dat")).model
    assert fit_from_start(model).objective == pytest.approx(15968.110, abs=0.001)
    best = fit_model(model)
    assert best.objective == pytest.approx(15965.189, abs=0.001)
    assert best.status.f_over_reference == pytest.approx(1.386, abs=0.001)


def test_a_run_takes_a_later_refit_that_beats_its_base_fit(tmp_path, monkeypatch):
    """A single search stops short on these data, and over half of the jittered ones do better."""
    monkeypatch.setattr(diagnosing, "fan_out", lambda _, work, jobs: map(work, jobs))
    changes = {"diagnostics": ALL_OFF | {"jitter": True}, "retrospective": {"peels": 0}}
    model, inputs = altered_stock("gray-triggerfish", 20, tmp_path, changes)
    first = fit_from_start(model)
    assert len(DiagnosticSuite(first, inputs, 1).jobs) == 10
    setup = StockSetup(inputs, model.stock, inputs, None, model, None)
    files, no_dask = DeliveredFiles(model.stock, []), SimpleNamespace(client=nullcontext)
    base, parts = diagnosing.diagnose(first, setup, files, no_dask)
    tables = combine(parts)
    # BAM's own estimates are this much better than the first.
    assert first.objective - base.objective == pytest.approx(0.341, abs=0.001)
    assert column(tables, "cautions", "kind") == ["later_optimum"]
    assert column(tables, "diagnostics", "value", test="jitter_gain") == pytest.approx(
        [0], abs=0.01
    )
    assert len(column(tables, "fits", "member", analysis="jitter")) == 10


def test_three_years_of_data_give_no_status_and_no_catch(tmp_path):
    stock = case("undetermined-scale/three-years")
    ran = otolith("run", stock, "--replicates", 20, cwd=tmp_path)
    answers = re.findall(r"^(?:Is|What) .*\? (.*)\.$", ran.stdout, re.MULTILINE)
    assert answers == ["Unknown"] * 3 and "Acceptable catch" not in ran.stdout
    assert "do not determine the stock's size" in ran.stderr

    page = next((tmp_path / "lake" / "reports").glob("*.html"))
    bold = re.findall(r"\? <strong>(.*?)</strong>", page.read_text("utf-8"))
    assert bold == [*answers, "Not for advice"]
    assert page_output(page).has_text("Nothing in this section is advice")
    lake = tmp_path / "lake"
    (status,) = query(
        "SELECT is_overfishing, is_overfished FROM results.status", lake=lake
    ).to_pylist()
    assert status == {"is_overfishing": None, "is_overfished": None}
    assert query("FROM results.latest_advice", lake=lake).num_rows == 0


def test_a_stock_that_runs_away_is_not_blamed_on_its_f(tmp_path):
    said = otolith("fit", case("undetermined-scale/unfished"), cwd=tmp_path, status=1).stderr
    assert "do not determine the stock's size" in said and "log_f" not in said


@pytest.mark.parametrize("name", ["production-flat", "production-bound-missed"])
def test_a_flat_production_model_gives_no_status(name, tmp_path):
    printed = otolith("fit", case(name), cwd=tmp_path).stdout
    assert re.findall(r"\? (\w+)\.", printed) == ["Unknown", "Unknown"]
    found = strict_json(otolith("fit", case(name), "--json", cwd=tmp_path).stdout)
    assert found["undetermined"] == ["size"]
    assert sum("do not determine MSY" in one for one in found["warnings"]) == 1


def test_an_estimate_at_the_very_edge_of_its_bound_is_on_it():
    with pytest.warns(AssessmentWarning) as caught:
        fit(case("production-bound-missed"))
    assert any("MSY is on its bound of 6," in str(one.message) for one in caught)
