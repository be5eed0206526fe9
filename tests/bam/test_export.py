"""A stored run, exported and read by real R, beside BAM's own results."""

import numpy as np
import pytest

from otolith.assess.inference import fit_model, fit_tables
from otolith.exchange.bam import export_bam
from otolith.schemas.stock.paths import with_changes
from otolith.warehouse.lake import lake_at
from tests.bam.stocks import load, reference_file, reference_json
from tests.exchange.bam.reading_in_r import read_in_r
from tests.exchange.bam.support import store
from tests.reference import system_program

pytestmark = pytest.mark.validate

DESCRIPTION = 'Golden "tilefish" \\ blanquillo camello ñ 🐟\n"); stop("text ran as code'
BAM_MISSING = -99999

# What tilefish's file has and an export lacks, by the start of its path.
NOT_EXPORTED = (
    "parms$selpar.",
    "parm.cons$selpar.",
    "parms$q.DD.",
    "t.series$q.DD.",
    "t.series$q.cLL.rate.mult",
    "parms$Finit.prop.",
    "parms$styr.rec.alt1",
    "parms$endyr.rec.alt1",
    "parms$nyrs.rec.alt1",
    "parms$rec.alt1.",
    "parms$rec.mean.alt1",
    "size.age.fishery$len.",
    "size.age.fishery$wgt.sBL",
    "t.series$MatFemB",
    "a.series$length.female",
    "a.series$gonad.wgt.mt",
    "a.series$reprod2",
)


@pytest.fixture(scope="module")
def lake(tmp_path_factory):
    folder = tmp_path_factory.mktemp("export")
    lake = lake_at(folder / "lake")
    for name in ("tilefish", "red-grouper"):
        loaded = load(name, folder / name)
        stock = with_changes(loaded.stock, {"description": DESCRIPTION})
        store(lake, name, stock, fit_tables(fit_model(loaded.model)))
    return lake


def exported(lake, name, folder):
    export_bam(lake, name, folder / "bam.rdat")
    return read_in_r(system_program("Rscript"), folder / "bam.rdat")


@pytest.fixture(scope="module")
def ours(lake, tmp_path_factory):
    return exported(lake, "tilefish", tmp_path_factory.mktemp("tilefish"))


@pytest.fixture(scope="module")
def bams():
    return read_in_r(system_program("Rscript"), reference_file("tilefish", "bam.rdat"))


def agree(ours, bams):
    """To 0.01%, or to that share of a series' largest value. BAM has two marks for no value."""
    ours, bams = (np.array(values, dtype=float) for values in (ours, bams))
    ours, bams = (np.where(one < BAM_MISSING / 20, np.nan, one) for one in (ours, bams))
    scale = np.nanmax(abs(bams), initial=0)
    return np.allclose(ours, bams, rtol=1e-4, atol=1e-5 * scale, equal_nan=True)


def test_it_has_bams_elements_in_their_classes(ours, bams):
    wanted = {k: kind for k, kind in bams["classes"].items() if not k.startswith(NOT_EXPORTED)}
    assert len(wanted) > 240
    assert {path: ours["classes"].get(path) for path in wanted} == wanted


def test_values_and_their_labels_are_bams(ours, bams):
    apart = (
        "classes",
        "info",
        "like",
        "eq.",
        "pr.",
        "parm.cons",
        "parm.tvec.cons",
        "parm.avec.cons",
    )
    # Tilefish's file gives a weight to its initial ages, which it does not estimate.
    paths = [k for k in bams if k in ours and not k.startswith((*apart, "parms$w.Nage.init"))]
    assert len(paths) > 170
    assert [k for k in paths if ours[k].keys() != bams[k].keys()] == []
    wrong = [k for k in paths if not agree([ours[k][at] for at in bams[k]], [*bams[k].values()])]
    assert wrong == []


def test_likelihood_terms_are_bams(ours, bams):
    terms = {name: value for name, value in bams["like"].items() if name.startswith("lk.")}
    assert {name: ours["like"][name] for name in terms} == pytest.approx(terms, abs=0.001)


def test_equilibria_are_bams_where_the_grids_meet(ours, bams):
    # BAM's F goes in steps of 0.003 and Otolith's in steps of 0.01.
    paths = [k for k in bams if k.startswith(("eq.series", "pr.series"))]
    assert len(paths) >= 10
    for path in paths:
        assert agree([*ours[path].values()][::3], [*bams[path].values()][::10]), path


def test_controls_of_estimated_parameters_are_bams(ours, bams):
    for name in ("log.R0", "len.cv.val", "log.q.cpue.cLL", "log.dm.agec.cHL"):
        for row in ("1", "2", "3", "4", "7", "8"):
            path = f"parm.cons${name}"
            assert ours[path][row] == pytest.approx(bams[path][row], rel=1e-4)
    assert ours["parm.tvec.cons$log.rec.dev"] == bams["parm.tvec.cons$log.rec.dev"]
    assert ours["parms$selpar.A50.cLL.2009"] == pytest.approx(bams["parms$selpar.L50.cLL2"], 1e-4)


def test_text_stays_text(ours):
    assert ours["info$title"] == DESCRIPTION


def test_discards_and_random_walks_are_bams(lake, tmp_path):
    ours, bams = (
        exported(lake, "red-grouper", tmp_path),
        reference_json("red-grouper", "expected.json"),
    )
    of_discards = [name for name in bams["t.series"] if ".D" in name and "DD" not in name]
    assert len(of_discards) >= 6
    for name in of_discards:
        assert agree([*ours[f"t.series${name}"].values()], bams["t.series"][name]), name
    for name in ("log.q.dev.cHL.RWq", "log.F.dev.rGN.D"):
        assert agree([*ours[f"parm.tvec${name}"].values()], bams["parm.tvec"][name]), name
    for name in ("Dmsy.klb", "Dmsy.knum", "D.F30.klb", "D.mort.rHB", "F.prop.rGN.D"):
        assert agree([*ours[f"parms${name}"].values()], [bams["parms"][name]]), name
    for name in ("lk.Nage.init", "lk.U.rHB.RWq", "lk.lenc.rHB.D", "lk.D.rGN"):
        assert ours["like"][name] == pytest.approx(bams["like"][name], abs=0.01)
