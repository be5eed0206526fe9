"""Small stocks that the first release fitted wrongly in silence, or refused."""

import shutil
import warnings

import pytest
from pytest import approx

from otolith import AssessmentWarning, fit
from tests.flows.in_process import otolith
from tests.flows.searching import page_output, workbook_output
from tests.reference import reference_path

pytestmark = pytest.mark.validate

STARTER = {"f_over_reference": 0.661, "ssb_over_msst": 1.64, "msy": 454}


@pytest.mark.parametrize(
    "case",
    [
        "bin-heading-dropped/plus-group",
        "bin-heading-dropped/age10p",
        "bin-heading-dropped/age-10-and-over",
        "ordinary-files-refused/formatted-empty-cell",
        "ordinary-files-refused/other-sheet-large",
    ],
)
def test_the_starter_saved_another_way_gives_its_result_and_no_warning(case):
    with warnings.catch_warnings(action="error", category=AssessmentWarning):
        (found,) = fit(reference_path("cases", case))["reference_points"].to_pylist()
    assert {name: float(f"{found[name]:.3g}") for name in STARTER} == approx(STARTER)


@pytest.mark.parametrize(
    ("case", "warning"),
    [
        ("index-rows-dropped/ref-errors", "unread in 'data/x.xlsx': 5 values"),
        ("index-rows-dropped/uncached-formulas", "unread in 'data/x.xlsx': 5 values"),
        ("index-rows-dropped/all-years-outside", "outside_years in 'trawl_survey index'"),
        ("leading-blank-landings/stock", "unknown_landings in 'commercial landings', 2000-2007"),
        ("production-cv-ignored", "ignored_cv in 'trawl index'"),
        ("ordinary-files-refused/commented-row", "missing_year in 'indices trawl_survey', 2010"),
        ("slips-nothing-catches/cv-20", "implausible_setting in 'fleets.commercial.landings.cv'"),
        ("slips-nothing-catches/cv-5", "large_cv in 'commercial landings'"),
        ("slips-nothing-catches/growth-cv-10", "implausible_setting in 'growth.cv'"),
        ("slips-nothing-catches/linf-cm", "implausible_setting in 'growth.linf_mm'"),
        ("fit-hides-data-warnings/last-year-missing", "missing_year in 'commercial landings'"),
        ("fit-hides-data-warnings/lb-as-klb", "unit_slip in 'commercial landings'"),
        ("fit-hides-data-warnings/linf-cm", "length_units in 'recreational landings lengths'"),
    ],
)
def test_what_moves_the_result_is_named(case, warning):
    with pytest.warns(AssessmentWarning) as caught:
        fit(reference_path("cases", case))
    assert any(str(each.message).startswith(warning) for each in caught)


@pytest.mark.parametrize("wiring", ["sum600.yaml", "neg.yaml"])
def test_a_formula_too_deep_gets_a_message(tmp_path, wiring):
    bam, case = reference_path("bam", "gag"), reference_path("cases", "deep-formula")
    arguments = bam / "bam.dat", "--layout", bam / "layout.json", "--wiring", case / wiring
    done = otolith("import-bam", *arguments, "--out", "out", cwd=tmp_path, status=2)
    assert "line 8: initial.f" in done.stderr and "too long" in done.stderr


def test_one_dealers_amount_is_in_no_public_warning(tmp_path):
    shutil.copytree(reference_path("cases", "confidential-unit-slip", "stock"), tmp_path / "stock")
    ran = otolith("run", "stock", "--replicates", "20", cwd=tmp_path)
    otolith("report", "latest", "--out", "page.html", "--xlsx", "book.xlsx", cwd=tmp_path)
    quotes = "2010, 437", "2010, 0.437", "790 times"
    assert all(quote in " ".join(ran.stderr.split()) for quote in quotes)
    for public in (page_output(tmp_path / "page.html"), workbook_output(tmp_path / "book.xlsx")):
        assert public.has_text("als longline")
        assert [quote for quote in quotes if public.has_text(quote)] == []
