import csv
import io

import pyarrow as pa
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pyarrow import parquet

from otolith.flows.cli.formats import WRITERS, kinds_given_as_text, show
from otolith.schemas.tables import Table, text
from otolith.warehouse.database import in_memory
from otolith.warehouse.lake import append_results, lake_at, query, querying
from otolith.warehouse.lake.as_text import arrow_rows
from otolith.warehouse.startup import without_pandas
from tests.flows import support
from tests.flows.in_process import otolith
from tests.flows.support import strict_json

NOTES = Table("notes", "A note", (text("note", "Any text"),))


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("sql")
    for note in ("鱈 [bold]", "=1+1"):
        append_results(lake_at(folder / "lake"), {NOTES: NOTES.from_rows([{"note": note}])})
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
    (row,) = strict_json(written("json", query(lake_at(folder / "lake"), sql)))
    assert list(row.values()) == [None, [None, 1], 2, 1.5, "2004-12-31", {"x": 1}, 1, 2, "=1"]


def test_json_of_no_rows_is_an_empty_list():
    assert strict_json(written("json", NOTES.from_rows([]))) == []


def test_a_table_survives_an_old_code_page(folder):
    shown = support.otolith("sql", "FROM results.notes", cwd=folder, encoding="cp1252").stdout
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


def given_by_sql(reader, form, sql):
    return written(form, reader.query(sql, as_text=kinds_given_as_text(form)))


@pytest.fixture(scope="module")
def reader(folder):
    with querying(lake_at(folder / "lake")) as reader:
        yield reader


@pytest.mark.parametrize(
    ("value", "expected"),
    [
        ("'infinity'::date", "infinity"),
        ("'-infinity'::date", "-infinity"),
        *(
            (f"'-infinity'::timestamp{kind}", "-infinity")
            for kind in ("", "tz", "_s", "_ms", "_ns")
        ),
        ("'10000-01-02'::date", "10000-01-02"),
        ("'0044-03-15 (BC)'::date", "-043-03-15"),  # ISO 8601 has a year 0.
        ("'12345-01-02 03:04:05+00'::timestamptz", "12345-01-02T03:04:05.000000+00:00"),
        ("'2001-01-02 03:04:05.123456789'::timestamp_ns", "2001-01-02T03:04:05.123456789"),
        ("'2001-01-02 03:04:05'::timestamp_ns", "2001-01-02T03:04:05"),
        ("'2001-01-02 03:04:05'::timestamp", "2001-01-02T03:04:05"),
        ("'24:00:00'::time", "24:00:00"),
        ("'01:02:03.123456789'::time_ns", "01:02:03.123456789"),
        ("'01:02:03+02'::timetz", "01:02:03+02"),
        ("interval 3 day", "3 days"),
        ("to_hours(100000000)", "100000000:00:00"),
        (f"{2**128 - 1}::uhugeint", str(2**128 - 1)),
        (f"'{10**50}'::bignum", str(10**50)),
        ("'101'::bit", "101"),
        ("'cod'::variant", "cod"),
        ("(1, 'infinity'::date)", [1, "infinity"]),
        ("[{'to': 'infinity'::date}, null]", [{"to": "infinity"}, None]),
        ("map {'infinity'::date: date '2001-01-02'}", [["infinity", "2001-01-02"]]),
        ("union_value(day := 'infinity'::date)", "infinity"),
    ],
)
def test_a_value_that_python_cannot_hold_is_given_whole(reader, value, expected):
    with without_pandas():
        found = strict_json(given_by_sql(reader, "json", f"SELECT 1 AS n, {value} AS n;"))
    assert found == [{"n": 1, "n_1": expected}]


def test_the_extremes_of_every_type_reach_every_format(tmp_path, capsys):
    """DuckDB's own table of them, which a query on the lake may not call."""
    with in_memory() as duckdb:
        everything = "FROM test_all_types()"
        columns = len(duckdb.execute(everything).description)
        rows = {
            form: arrow_rows(duckdb, everything, (), kinds_given_as_text(form)) for form in WRITERS
        }
        (tmp_path / "all.parquet").write_bytes(written("parquet", rows["parquet"]))
        same = "SELECT date, timestamp, timestamp_s::timestamp, timestamp_ms::timestamp, "
        same += "interval::interval, uhugeint::uhugeint, date_array"
        read_back = f"{same} FROM '{tmp_path / 'all.parquet'}' EXCEPT {same} {everything}"
        assert duckdb.execute(f"SELECT count(*) FROM ({read_back})").fetchall() == [(0,)]
    assert columns > 50
    assert [len(row) for row in strict_json(written("json", rows["json"]))] == [columns] * 3
    assert written("csv", rows["csv"]).count(b"5881580-07-10") == 1
    show(rows["csv"])
    assert "5881580-07-10" in capsys.readouterr().out


def test_an_endless_date_is_shown(folder):
    assert "infinity" in otolith("sql", "select 'infinity'::date AS day", cwd=folder).stdout
