import csv
import io

import pyarrow as pa
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pyarrow import parquet

from otolith.flows.cli.formats import WRITERS
from otolith.schemas.tables import Table, text
from otolith.warehouse.lake import Lake, append_results, query
from tests.flows.support import otolith, strict_json

NOTES = Table("notes", "A note", (text("note", "Any text"),))


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("sql")
    for note in ("鱈 [bold]", "=1+1"):
        append_results(Lake.at(folder / "lake"), {NOTES: NOTES.from_rows([{"note": note}])})
    return folder


def written(form, table):
    file = io.BytesIO()
    WRITERS[form](table, file)
    return file.getvalue()


def csv_rows(table):
    return list(csv.reader(io.StringIO(written("csv", table).decode(), newline="")))


@given(st.text(" \t\r\n=+-@a1,\"'é", min_size=1))
def test_csv_keeps_text_whole_and_never_makes_it_a_formula(note):
    (heading,), (cell,) = csv_rows(pa.table({note: [note]}))
    assert heading == cell and cell in (note, f"'{note}")
    assert not cell.lstrip().startswith(("=", "+", "-", "@"))


def test_csv_leaves_numbers_as_numbers():
    table = pa.table({"a": [-1], "b": [-0.1], "c": [None], "d": [True], "e": ["plain"]})
    assert csv_rows(table)[1] == ["-1", "-0.1", "", "true", "plain"]


def test_json_is_strict_for_every_kind_of_value(folder):
    sql = """SELECT 'nan'::double AS a, ['inf'::double, 1] AS b, sum(2) AS c, 1.50 AS d,
        date '2004-12-31' AS e, {'x': 1} AS f, 1 AS g, 2 AS g, '=1' AS h"""
    (row,) = strict_json(written("json", query(Lake.at(folder / "lake"), sql)))
    assert list(row.values()) == [None, [None, 1], 2, 1.5, "2004-12-31", {"x": 1}, 1, 2, "=1"]


def test_json_of_no_rows_is_an_empty_list():
    assert strict_json(written("json", NOTES.from_rows([]))) == []


def test_a_table_survives_an_old_code_page(folder):
    shown = otolith("sql", "FROM results.notes", cwd=folder, encoding="cp1252").stdout
    assert r"\u9c48 [bold]" in shown


def test_at_reads_an_earlier_snapshot(folder):
    done = otolith("sql", "FROM results.notes", "--at", 1, "--format", "json", cwd=folder)
    assert strict_json(done.stdout) == [{"note": "鱈 [bold]"}]


def test_out_writes_a_new_file_and_never_replaces_one(folder):
    arguments = ["--format", "parquet", "--out", "notes.parquet"]
    otolith("sql", "FROM results.notes ORDER BY note", *arguments, cwd=folder)
    assert "Name a new file" in otolith("sql", "SELECT 1", *arguments, cwd=folder, status=2).stderr
    assert parquet.read_table(folder / "notes.parquet")[0].to_pylist() == ["=1+1", "鱈 [bold]"]


def test_a_query_cannot_write(folder):
    assert "read-only" in otolith("sql", "DELETE FROM results.notes", cwd=folder, status=2).stderr
