"""The made-up assessment: imported, fitted, stored, exported and read back.

Each test runs on the import that repeats the template's slips, and on the corrected one.
"""

from types import SimpleNamespace

import numpy as np
import pytest

from otolith.assess.inference import fit_model, fit_tables
from otolith.assess.model import evaluate_model
from otolith.exchange.bam import export_bam
from otolith.schemas.errors import InputError
from otolith.schemas.stock.paths import with_changes
from otolith.warehouse.lake import lake_at
from tests.exchange.bam.made_up.files import OBSERVED, TRUE_STOCK, TRUTH, write_files
from tests.exchange.bam.made_up.model import (
    AGES,
    FIRST_YEARS,
    SAMPLE_YEARS,
    SERIES_YEARS,
    YEARS,
    Assessment,
    M,
)
from tests.exchange.bam.reading_in_r import read_in_r
from tests.exchange.bam.reading_without_r import read_without_r
from tests.exchange.bam.support import model_of, store
from tests.reference import system_program

DESCRIPTION = 'A "made-up" \\ pargo ñ 🐟 # class 3L\n"); stop("text ran as code'
CURVES_IN_RDAT = {"cHL1": "cHL.1991", "cHL2": "cHL.2003"}


@pytest.fixture(scope="module")
def lake(tmp_path_factory):
    return lake_at(tmp_path_factory.mktemp("made_up") / "lake")


@pytest.fixture(scope="module")
def trips(lake, tmp_path_factory):
    found = {}
    for name in ("kept", "corrected"):
        folder = tmp_path_factory.mktemp(name)
        fit = fit_model(model_of(folder / "stock", corrected=name == "corrected"))
        stock = with_changes(fit.model.stock, {"description": DESCRIPTION})
        store(lake, name, stock, fit_tables(fit))
        export_bam(lake, name, file := folder / "bam.rdat")
        rdat = read_without_r(file)
        expected = Assessment(estimates_in(rdat), slips=name == "kept")
        found[name] = SimpleNamespace(fit=fit, file=file, rdat=rdat, expected=expected)
    return found


@pytest.fixture(params=["kept", "corrected"])
def trip(trips, request):
    """`expected` is the tests' own model, at the estimates that the file holds."""
    return trips[request.param]


def by_year(rdat, path, years=YEARS):
    return np.array([rdat[path][str(year)] for year in years])


def matrix(rdat, path, rows=YEARS):
    columns = dict.fromkeys(label.split(",")[1] for label in rdat[path])
    return np.array([[rdat[path][f"{row},{column}"] for column in columns] for row in rows])


def estimates_in(rdat):
    found = {"log_dev_rec": by_year(rdat, "parm.tvec$log.rec.dev", YEARS[1:])}
    for stream, first in FIRST_YEARS.items():
        name = f"parm.tvec$log.F.dev.{stream[2:]}{'.D' if stream[0] == 'D' else ''}"
        found[f"log_dev_F_{stream}"] = by_year(rdat, name, range(first, YEARS[-1] + 1))
    for name in TRUTH.keys() - found.keys():
        *stem, suffix = name.split("_")
        column = ".".join([*stem, CURVES_IN_RDAT.get(suffix, suffix)])
        found[name] = rdat[f"parm.cons${column}"]["8"]
    return found


@pytest.mark.parametrize("corrected", [False, True])
def test_at_the_values_of_bam_par_each_term_is_the_made_up_models(corrected, tmp_path):
    par = write_files(tmp_path / "bam") / "bam.par"
    terms = evaluate_model(model_of(tmp_path / "stock", par=par, corrected=corrected)).terms
    expected = Assessment(TRUTH, slips=not corrected).terms(OBSERVED)
    names = {
        "landings.cHL": "L.cHL",
        "landings.rGN": "L.rGN",
        "discards.cHL": "D.cHL",
        "index.cHL": "U.cHL",
        "index.sCT": "U.sCT",
        "age_composition.cHL": "agec.cHL",
        "age_composition.sCT": "agec.sCT",
        "length_composition.rGN": "lenc.rGN",
        "recruitment": "SRfit",
    }
    for ours, theirs in names.items():
        assert terms[ours] == pytest.approx(expected[f"lk.{theirs}"], abs=1e-6), ours
    assert sum(terms.values()) == pytest.approx(sum(expected.values()), abs=1e-6)


def test_the_estimates_are_the_optimum_of_the_made_up_model(trip):
    estimates, slips = trip.expected.p, trip.expected.slips

    def objective(name, step):
        moved = Assessment(estimates | {name: estimates[name] + step}, slips)
        return sum(moved.terms(OBSERVED).values())

    assert trip.fit.converged
    for name, value in estimates.items():
        # Deviations sum to zero, so they move in pairs.
        for direction in np.diff(np.eye(len(value)), axis=0) if np.ndim(value) else [1.0]:
            slope = (objective(name, 1e-5 * direction) - objective(name, -1e-5 * direction)) / 2e-5
            assert abs(slope) < 0.01, name
    at_truth = sum(Assessment(TRUTH, slips).terms(OBSERVED).values())
    assert objective("log_R0", 0) < at_truth


def test_the_exported_stock_is_that_of_its_estimates(trip):
    rdat, stock = trip.rdat, trip.expected
    expected = {
        "F.age": stock.z - M,
        "Z.age": stock.z,
        "N.age.mdyr": stock.numbers[:-1] * np.exp(-stock.thinning_z / 2),
        "CLD.est.mats$Ln.cHL": stock.caught("L_cHL"),
        "CLD.est.mats$Ln.rGN": stock.caught("L_rGN"),
        "CLD.est.mats$Dn.cHL": stock.caught("D_cHL"),
        "sel.age$sel.m.cHL": stock.selectivity["L_cHL"],
        "sel.age$sel.m.cHL.D": stock.selectivity["D_cHL"],
        "sel.age$sel.m.sCT": stock.selectivity["sCT"],
    }
    for path, values in expected.items():
        assert matrix(rdat, path) == pytest.approx(values, rel=1e-8), path
    assert matrix(rdat, "N.age", [*YEARS, 2016]) == pytest.approx(stock.numbers, rel=1e-8)
    assert by_year(rdat, "t.series$SSB") == pytest.approx(stock.ssb, rel=1e-8)
    assert by_year(rdat, "t.series$F.full") == pytest.approx(stock.full_f, rel=1e-8)
    assert [*rdat["a.series$M"].items()] == [*zip(map(str, AGES), M, strict=True)]


def test_the_exported_data_are_those_imported_and_their_predictions_the_models(trip):
    for name, predicted in trip.expected.series().items():
        for suffix, values in (("ob", OBSERVED[name]), ("pr", predicted)):
            found = by_year(trip.rdat, f"t.series${name}.{suffix}", SERIES_YEARS[name])
            assert found == pytest.approx(values, rel=1e-8), (name, suffix)
    assert np.isnan(by_year(trip.rdat, "t.series$U.sCT.ob", [1999, 2000, 2008])).all()
    for name, predicted in trip.expected.compositions().items():
        for suffix, values in (("ob", OBSERVED[name]), ("pr", predicted)):
            path = f"comp.mats${name[0]}comp.{name[5:]}.{suffix}"
            assert matrix(trip.rdat, path, SAMPLE_YEARS[name]) == pytest.approx(values), path


def test_the_exported_likelihood_is_that_of_its_estimates(trip):
    expected = trip.expected.terms(OBSERVED)
    expected["lk.total"] = sum(expected.values())
    assert {name: trip.rdat["like"][name] for name in expected} == pytest.approx(expected, abs=1e-6)


def test_the_exported_benchmarks_are_those_of_its_estimates(trip):
    expected = trip.expected.benchmarks()
    assert {name: trip.rdat[f"parms${name}"]["1"] for name in expected} == pytest.approx(expected)
    landings, ssb = np.transpose(
        [trip.expected.equilibrium(f) for f in trip.rdat["eq.series$F.eq"].values()]
    )
    assert [*trip.rdat["eq.series$L.eq"].values()] == pytest.approx(landings, abs=1e-4)
    assert [*trip.rdat["eq.series$SSB.eq"].values()] == pytest.approx(ssb, abs=1e-4)


def test_the_exported_controls_are_those_of_bam_dat(trip):
    assert [*trip.rdat["parm.cons$selpar.slope.rGN"].values()][:7] == [1, 0.2, 9, 2, 2, 0.25, 3]
    assert [*trip.rdat["parm.tvec.cons$log.rec.dev"].values()] == [-4, 4, 2]


def test_the_corrected_fit_finds_the_truth(trips):
    rdat, truth = trips["corrected"].rdat, TRUE_STOCK
    assert by_year(rdat, "t.series$SSB") == pytest.approx(truth.ssb, rel=0.15)
    assert by_year(rdat, "t.series$F.full") == pytest.approx(truth.full_f, rel=0.2)
    expected = truth.benchmarks()
    found = {name: rdat[f"parms${name}"]["1"] for name in expected}
    assert found == pytest.approx(expected, rel=0.15)
    # If the estimates are centred on the truth, twice this gain is chi-squared.
    gain = sum(truth.terms(OBSERVED).values()) - rdat["like"]["lk.total"]
    count = sum(np.size(value) for value in TRUTH.values()) - 4
    assert abs(2 * gain - count) < 3 * np.sqrt(2 * count)


def test_the_slips_mislead_and_correcting_them_mends_that(trips):
    """Shares by weight favour old fish, so the survey seems to select younger ones than it does."""
    true_a50 = TRUTH["selpar_A50_sCT"]
    assert trips["corrected"].expected.p["selpar_A50_sCT"] == pytest.approx(true_a50, abs=0.25)
    assert trips["kept"].expected.p["selpar_A50_sCT"] < true_a50 - 1
    assert trips["corrected"].fit.objective < trips["kept"].fit.objective - 10


def test_a_draft_wiring_gives_a_stock_that_fits_near_the_truth(tmp_path):
    fit = fit_model(model_of(tmp_path / "stock", wiring=None, corrected=True))
    assert fit.converged
    assert fit.ssb == pytest.approx(TRUE_STOCK.ssb, rel=0.25)


def test_text_stays_text(trip):
    assert trip.rdat["info$title"] == DESCRIPTION


@pytest.mark.system
def test_r_reads_the_file_as_the_tests_do(trips):
    trip = trips["kept"]
    np.testing.assert_equal(
        rounded(read_in_r(system_program("Rscript"), trip.file)), rounded(trip.rdat)
    )


def rounded(value):
    if isinstance(value, dict):
        return {key: rounded(each) for key, each in value.items()}
    return value if isinstance(value, str) else np.float32(value)


def test_an_unknown_run_is_refused(lake, trips, tmp_path):
    with pytest.raises(InputError, match="no run 'gag'"):
        export_bam(lake, "gag", tmp_path / "bam.rdat")


def test_a_file_is_never_overwritten(lake, trips, tmp_path):
    (tmp_path / "bam.rdat").write_text("BAM's own")
    with pytest.raises(InputError, match="overwrite"):
        export_bam(lake, "kept", tmp_path / "bam.rdat")
    assert (tmp_path / "bam.rdat").read_text() == "BAM's own"
