import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from matplotlib.image import imread
from openpyxl import load_workbook
from python_calamine import CalamineWorkbook
from typer.testing import CliRunner

from otolith.flows.cli.app import app
from otolith.report.blocks import Figure, Folded, Table
from otolith.report.drawing import house_style, new_axes
from otolith.report.exports import save_figures, save_tables
from otolith.report.scorecard import Diagnostic, trust
from otolith.warehouse.lake import query


def test_the_workbook_has_every_table_of_the_page_with_the_lakes_numbers(stored, tmp_path):
    page, book = tmp_path / "report.html", tmp_path / "tables.xlsx"
    options = ["--lake", str(stored.lake), "--out", str(page), "--xlsx", str(book)]
    assert CliRunner().invoke(app, ["report", stored.id, *options]).exit_code == 0
    workbook = CalamineWorkbook.from_path(book)
    assert len(workbook.sheet_names) == 1 + page.read_text(encoding="utf-8").count("<table>")
    listed = workbook.get_sheet_by_name("Contents").to_python()
    name = next(sheet for sheet, holds in listed if holds == "The base fit in each year.")
    _, headings, *rows = workbook.get_sheet_by_name(name).to_python()
    sql = "SELECT ssb FROM results.timeseries WHERE run_id = ? AND analysis = 'base' ORDER BY year"
    expected = query(stored.lake, sql, [stored.id])[0].to_pylist()
    assert headings[1] == "SSB (t whole)"
    assert [row[1] for row in rows] == pytest.approx(expected, rel=5e-3)


@settings(max_examples=15)
@given(st.sampled_from(["=", "+", "@", "-", "#N/A", "007"]), st.text("A1(é鱈) \x07", max_size=6))
def test_users_text_stays_text_in_the_workbook(tmp_path_factory, start, rest):
    text, path = start + rest, tmp_path_factory.mktemp("book") / "tables.xlsx"
    rows = [(text, "1,234.50"), ("", "12%"), ("", "1.2e-08"), ("", "1 to 2")]
    save_tables({"Data": [Folded("More", [Table(text, [text, "Value"], rows, [1])])]}, path)
    sheet = load_workbook(path)["1 Data"]
    for cell in ("A1", "A2", "A3"):
        assert (sheet[cell].value, sheet[cell].data_type) == (text.replace("\x07", " "), "s")
    assert [cell.value for cell in sheet["B"][2:]] == [1234.5, 0.12, 1.2e-8, "1 to 2"]


def test_figures_are_saved_under_their_numbers_with_their_captions(tmp_path):
    with house_style():
        first, second = (Figure(new_axes("Year", "SSB"), caption, "") for caption in ("A.", "B."))
        sections = {"Status": [first], "Fits, by year": [Folded("More", [second])]}
        save_figures(sections, {"png": tmp_path, "pdf": tmp_path})
    assert imread(tmp_path / "figure-001-status.png").shape[1] == 4.4 * 300
    assert re.match(b"%PDF", (tmp_path / "figure-002-fits-by-year.pdf").read_bytes())
    assert (tmp_path / "captions.txt").read_text() == "Figure 1. A.\nFigure 2. B.\n"


@pytest.mark.parametrize(
    ("marks", "answer"),
    [
        ([], "Not checked"),
        (["pass", "pass"], "All diagnostics pass"),
        (["pass", "caution"], "No diagnostic fails"),
        (["caution", "fail"], "With care"),
    ],
)
def test_trust_follows_the_worst_mark(marks, answer):
    tests = ("jitter", "missing_catch")
    given = trust(
        [Diagnostic(test, mark, "", "") for test, mark in zip(tests, marks, strict=False)]
    )
    assert given.answer == answer
    assert ("fails on missing catch" in given.evidence) == ("fail" in marks)
