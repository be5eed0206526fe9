import multiprocessing
import shutil
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace

import duckdb
import pyarrow as pa
import pytest

from otolith.schemas.errors import InputError
from otolith.schemas.tables import Column, Table, number, text
from otolith.stock_file import read_stock_file
from otolith.warehouse.inputs import read_inputs
from otolith.warehouse.intake.deliveries import find_deliveries
from otolith.warehouse.lake import (
    append_results,
    known_deliveries,
    lake_at,
    load_stock,
    query,
    querying,
    stored_inputs,
)
from otolith.warehouse.lake.catalog import writing
from otolith.warehouse.reading import records
from tests.reference import CHECKOUT
from tests.warehouse.stocks import LANDINGS, write_stock

RUN_ID = text("run_id", "The run")
RUNS = Table("runs", 'One run\'s "label"', (RUN_ID,))
FITS = Table("fits", "One fit", (RUN_ID, number("objective", "The fit's objective")))
REVISED = LANDINGS.replace(",20,", ",25,")


def load(lake, stock_file):
    return load_stock(lake, stock_file, find_deliveries(stock_file))


def column(lake, sql, at=None):
    return query(lake, sql, at=at)[0].to_pylist()


def parquet_files(lake):
    return sorted(lake.folder.rglob("*.parquet"))


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    folder = tmp_path_factory.mktemp("original")
    lake = lake_at(folder / "lake")
    load(lake, write_stock(folder / "stock"))
    return lake


@pytest.fixture
def lake(original, tmp_path):
    """A lake with one stock in snapshot 1, moved to an awkward place."""
    return lake_at(shutil.copytree(original.folder, tmp_path / "O'Neil's lake, año=1 [a]"))


@pytest.fixture(scope="module")
def reader(original):
    with querying(original) as reader:
        yield reader


def test_the_lake_and_memory_build_the_same_inputs(lake):
    gag = read_stock_file(CHECKOUT / "examples" / "gag")
    loaded = load(lake, gag)
    assert loaded.inputs == read_inputs(gag)
    assert replace(loaded.inputs, records={}) == stored_inputs(lake, gag.stock.name)
    assert stored_inputs(lake, "snapper").removals["value"].to_pylist() == [10, 20]


def test_loading_the_same_again_changes_nothing(lake, tmp_path):
    before = parquet_files(lake)
    stock_file = write_stock(tmp_path / "elsewhere")
    loaded = load(lake, stock_file)
    assert (loaded.snapshot, loaded.changed) == (1, False)
    assert parquet_files(lake) == before != []
    assert known_deliveries(lake) == {find_deliveries(stock_file)[0].id}


def test_a_revised_file_replaces_the_earlier_which_stays_readable(lake, tmp_path, monkeypatch):
    monkeypatch.setattr(records, "MAX_BYTES_IN_MEMORY", 0)
    assert load(lake, write_stock(tmp_path / "stock", landings=REVISED)).changed
    values = "SELECT value FROM staging.removals ORDER BY file_row"
    assert column(lake, values) == [10, 25]
    (last,) = column(lake, "SELECT last_snapshot FROM raw.deliveries WHERE NOT is_current")
    assert column(lake, values, at=last) == [10, 20]
    load(lake, write_stock(tmp_path / "stock"))
    assert column(lake, values) == [10, 20]


def test_a_mistake_leaves_the_lake_unchanged(lake, tmp_path):
    before = parquet_files(lake)
    with pytest.raises(InputError, match="no such fleet"):
        load(lake, write_stock(tmp_path / "stock", landings=LANDINGS.replace("Trap", "Net")))
    assert column(lake, "SELECT max(snapshot_id) FROM snapshots()") == [1]
    assert parquet_files(lake) == before


def test_results_gain_tables_and_columns(lake):
    append_results(lake, {FITS: pa.table({"run_id": ["a"], "objective": [1]})})
    later = replace(FITS, columns=(*FITS.columns, Column("at", pa.timestamp("us"), "When")))
    stream = later.from_rows([{"run_id": "b", "at": 0}]).to_reader()
    append_results(lake, {later: stream, RUNS: RUNS.from_rows([])})
    assert append_results(lake, {FITS: FITS.from_rows([{"run_id": "c"}])}) == 4
    with querying(lake) as reader:
        found = reader.query('SELECT "at" IS NULL FROM results.fits ORDER BY run_id')
        assert found[0].to_pylist() == [True, False, True]
        assert reader.has_table("results", "runs")


def test_results_land_together_or_not_at_all(lake):
    def failing():
        yield from FITS.from_rows([{"run_id": "a"}]).to_batches()
        raise OSError("the spool is gone")

    fits = pa.RecordBatchReader.from_batches(FITS.arrow_schema, failing())
    with pytest.raises(duckdb.Error, match="spool is gone"):
        append_results(lake, {RUNS: RUNS.from_rows([{"run_id": "a"}]), FITS: fits})
    with querying(lake) as reader:
        assert (reader.snapshot, reader.has_table("results", "runs")) == (1, False)


def test_a_reader_sees_one_snapshot_and_blocks_no_writer(lake, tmp_path):
    with querying(lake) as reader:
        load(lake, write_stock(tmp_path / "stock", landings=REVISED))
        assert reader.query("SELECT max(value) FROM inputs.removals")[0].to_pylist() == [20]


@pytest.mark.system
def test_runs_at_once_each_get_a_snapshot_with_their_own_inputs(tmp_path):
    lake = lake_at(tmp_path / "lake")
    amounts = (21, 22, 23)
    stock_files = [
        write_stock(tmp_path / str(amount), landings=LANDINGS.replace(",20,", f",{amount},"))
        for amount in amounts
    ]
    with ProcessPoolExecutor(3, multiprocessing.get_context("spawn")) as pool:
        loads = list(
            pool.map(load_stock, [lake] * 3, stock_files, map(find_deliveries, stock_files))
        )
    for amount, loaded in zip(amounts, loads, strict=True):
        assert loaded.inputs.removals["value"].to_pylist() == [10, amount]
        assert stored_inputs(lake, "snapper", at=loaded.snapshot) == loaded.inputs


def test_a_newer_format_is_refused(lake):
    with writing(lake, "A later release") as transaction:
        transaction.connection.execute("UPDATE lake_format SET version = 2")
    for use in (lambda: query(lake, "SELECT 1", at=1), lambda: append_results(lake, {})):
        with pytest.raises(InputError, match=r"has format 2.* Upgrade"):
            use()


def test_a_missing_or_damaged_lake_or_snapshot(lake, tmp_path):
    nowhere = lake_at(tmp_path / "nowhere")
    with pytest.raises(InputError, match="no lake at"):
        query(nowhere, "SELECT 1")
    assert not known_deliveries(nowhere) and not nowhere.folder.exists()
    with pytest.raises(InputError, match="no snapshot 9; its latest is 1"):
        query(lake, "SELECT 1", at=9)
    (lake.folder / "catalog.sqlite").write_text("not a database" * 100)
    with pytest.raises(InputError, match="cannot be opened"):
        query(lake, "SELECT 1")


def test_every_table_and_column_has_a_comment(reader):
    for listing in ("duckdb_tables", "duckdb_columns"):
        comments = reader.query(
            f"SELECT comment FROM {listing}() "
            "WHERE database_name = 'lake' AND schema_name <> 'staging'"
        )[0].to_pylist()
        assert len(comments) > 10 and all(comments)


@pytest.mark.parametrize(
    "sql",
    [
        "DELETE FROM raw.landings",
        "CREATE TEMP TABLE t AS SELECT 1",
        "DETACH lake; SELECT 1",
        "SET threads = 1",
        "COPY raw.landings TO '{lake}copy.csv'",
        "EXPLAIN ANALYZE DELETE FROM raw.landings",
        "CALL ducklake_expire_snapshots('lake', versions => [0])",
        "FROM ducklake_delete_orphaned_files('lake', cleanup_all => true)",
        "SELECT 'é' FROM \"DUCKLAKE_cleanup_old_files\" /* é */ ('lake', cleanup_all => true)",
        "FROM lake.merge_adjacent_files()",
        "FROM query('SELECT 1')",
        "",
    ],
)
def test_a_query_can_only_read(reader, original, sql):
    with pytest.raises(InputError, match="read-only"):
        reader.query(sql.format(lake=original.data_path))


def test_a_query_reads_no_other_file(reader, original):
    with pytest.raises(InputError, match="query failed"):
        reader.query(f"FROM '{original.folder.parent / 'stock' / 'landings.csv'}'")


@pytest.mark.parametrize(
    "sql",
    [
        "SELECT ';' AS a, 'checkpoint(' AS b; -- done",
        "PIVOT (SELECT fleet, year, value FROM inputs.removals) ON year USING sum(value)",
        "DESCRIBE raw.landings",
        "SHOW ALL TABLES",
        "SUMMARIZE inputs.removals",
        "SELECT histogram(year), repeat('a', 2) FROM raw.landings, range(2)",
        "FROM raw.landings AT (VERSION => 1)",
    ],
)
def test_ordinary_queries_run(reader, sql):
    assert reader.query(sql).num_rows
