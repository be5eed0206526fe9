"""An imported stock's status, intervals and advice, which must agree with one another."""

import numpy as np
import pytest

from otolith import AssessmentWarning, fit, query
from otolith.assess.cautions.of_ensemble import cautions_of_ensemble
from otolith.assess.cautions.of_fit import cautions_of_fit
from otolith.assess.cautions.rows import COMPARED
from otolith.assess.inference import fit_model
from otolith.assess.inference.ensemble.refitting import Ensemble
from otolith.assess.inference.fit import fit_from_start
from otolith.assess.model import build_model
from otolith.exchange.bam.files.dat import write_dat
from otolith.schemas.stock.paths import with_changes
from tests.assess.diagnostics.support import ALL_OFF, column, diagnose
from tests.bam.stocks import load, reference_data
from tests.flows.in_process import otolith
from tests.flows.support import strict_json

pytestmark = pytest.mark.validate


def changed(name, folder, changes, search=fit_from_start):
    loaded = load(name, folder)
    return search(build_model(with_changes(loaded.stock, changes), loaded.inputs)), loaded.inputs


def replicates(base, count):
    return Ensemble(base, seed=1).tables(range(1, count + 1))


def test_the_draws_follow_a_raised_natural_mortality(tmp_path):
    base, inputs = changed("tilefish", tmp_path, {"natural_mortality": 0.16})
    tables = replicates(base, 100)
    drawn = column(tables, "settings", "value", path="natural_mortality")
    assert (drawn.min(), drawn.max()) == pytest.approx((0.128, 0.192), rel=0.02)
    kept = {name: column(tables, "reference_points", name) for name in COMPARED}
    assert [one.kind for one in cautions_of_ensemble(base, kept)] == ["placeholder"]
    assert list(cautions_of_fit(base, inputs)) == []


def test_no_replicate_of_amberjack_is_lost_to_the_end_of_bams_grid(tmp_path):
    """The grid ends at an F of 1."""
    tables = replicates(
        changed("greater-amberjack", tmp_path, {"ensemble.method": "sedar"})[0], 200
    )
    assert all(column(tables, "fits", "kept"))
    assert (column(tables, "reference_points", "f_reference") > 1).sum() > 20


def test_published_red_snapper_keeps_bams_optimum_and_is_told_of_the_better_one(tmp_path):
    write_dat(reference_data("red-snapper"), tmp_path / "saved again.dat")
    load("red-snapper", tmp_path / "stock", tmp_path / "saved again.dat")
    with pytest.warns(AssessmentWarning, match=r"not the best.* 7\.6\d lower.*optimum: first"):
        (found,) = fit(tmp_path / "stock")["reference_points"].to_pylist()
    assert found["f_over_reference"] == pytest.approx(2.195, abs=0.001)
    assert load("red-snapper", tmp_path / "corrected", corrected=True).stock.optimum == "best"


def test_a_file_of_format_1_is_told_when_its_optimum_has_moved(tmp_path):
    base, inputs = changed("red-snapper", tmp_path, {"format": 1, "optimum": "best"}, fit_model)
    (caution,) = cautions_of_fit(base, inputs)
    assert caution.subject == "optimum" and "in place of 2.2" in caution.message


@pytest.mark.parametrize(
    ("name", "cause"), [("red-grouper", "recruitment, which"), ("vermilion-snapper", "steepness")]
)
def test_the_self_test_names_its_cause(name, cause, tmp_path):
    parts = ALL_OFF | {"self_test": {"replicates": 12}, "scorecard": True}
    tables = diagnose(
        *changed(name, tmp_path, {"diagnostics": parts, "retrospective": {"peels": 0}})
    )
    (meaning,) = column(tables, "scorecard", "meaning")
    assert f"The cause is {cause}" in meaning


@pytest.fixture(scope="module")
def porgy(tmp_path_factory):
    """Red porgy is overfished, and has one survey. Its lake, and what `run` printed."""
    folder = tmp_path_factory.mktemp("porgy")
    path = load("red-porgy", folder / "stock").imported.stock_file
    off = ", ".join(f"{part}: false" for part in ALL_OFF.keys() - {"leave_one_out", "scorecard"})
    text = path.read_text("utf-8").replace("\nprojections:\n", "\nprojections:\n  paths: 2000\n")
    path.write_text(f"{text}\ndiagnostics: {{{off}}}\n", "utf-8")
    ran = otolith("run", "stock", "--replicates", 60, "--json", cwd=folder)
    return folder / "lake", strict_json(ran.stdout)


def test_the_view_leads_to_the_catch_that_binds(porgy):
    rows = query("FROM results.latest_advice ORDER BY year", lake=porgy[0]).to_pylist()
    first = {row["scenario"]: row for row in rows if row["year"] == rows[0]["year"]}
    assert [name for name, row in first.items() if row["is_binding"]] == ["rebuilding"]
    assert first["rebuilding"]["landings"] < 0.8 * first["acceptable_catch"]["landings"]
    years = [row["year"] for row in rows if row["is_binding"]]
    assert years == sorted({row["year"] for row in rows if row["scenario"] == "rebuilding"})


def test_a_larger_catch_never_has_a_smaller_risk(porgy):
    advice = porgy[1]["advice"]
    first = {row["scenario"]: row for row in advice if row["year"] == advice[0]["year"]}
    risks = [
        row["p_overfishing"] for row in sorted(first.values(), key=lambda row: row["landings"])
    ]
    assert np.diff(risks).min() >= -0.001
    assert first["f_reference"]["p_overfishing"] == pytest.approx(0.5, abs=0.001)
    assert first["f_reference"]["p_f_above_reference"] == 0


def test_leaving_out_the_only_survey_is_no_failure(porgy):
    (check,) = (one for one in porgy[1]["scorecard"] if one["test"] == "leave_one_out")
    assert check["mark"] == "caution" and "index.sCT" in check["meaning"]
    assert "changes stock status" in check["meaning"]
