"""The manual's recipes for reading a lake and backing it up, as they are printed."""

import os
import re
import shutil
import sqlite3
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import pytest

from otolith.warehouse.lake import lake_at, query
from otolith.warehouse.runs.labels import label_run
from tests.flows.support import assessed, environment, results_by_run, starter
from tests.reference import CHECKOUT, system_program

MANUAL = "".join(
    (CHECKOUT / "docs/how-to" / page).read_text("utf-8")
    for page in ("read-the-lake.md", "back-up.md")
)


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    folder = tmp_path_factory.mktemp("manual")
    results, store = assessed(lake := lake_at(folder / "lake"), starter(folder / "porgy"))
    store(results)
    return lake


@pytest.fixture
def lake(original, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return lake_at(shutil.copytree(original.folder, "lake"))


def f_ratio(lake):
    sql = "SELECT f_over_reference FROM results.reference_points"
    return query(lake, sql)[0][0].as_py()


def test_duckdb_alone_reads_the_lake(lake):
    recipe = re.search(r"```sql\n(ATTACH 'ducklake:sqlite.*?)```", MANUAL, re.DOTALL)[1]
    # This only loads the extensions, which DuckDB would otherwise fetch.
    with lake.connection() as duckdb:
        assert duckdb.execute(recipe).fetchone()[:2] == ("porgy", f_ratio(lake))


@pytest.mark.system
def test_r_reads_the_lake(lake):
    recipe = re.search(r"```r\n(.*?)```", MANUAL, re.DOTALL)[1]
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    command = [system_program("Rscript"), "-e", f"{recipe}cat(status$stock, status[[2]])"]
    stock, ratio = subprocess.check_output(command, env=environment(PATH=path), text=True).split()
    assert (stock, float(ratio)) == ("porgy", pytest.approx(f_ratio(lake), rel=1e-6))


@pytest.mark.system
def test_a_backup_taken_while_the_lake_is_in_use_is_a_lake(lake):
    before = results_by_run(lake)
    Path("backup").mkdir()
    with closing(sqlite3.connect("lake/catalog.sqlite")) as catalog:
        catalog.execute(re.search(r'"(VACUUM INTO .*?)"', MANUAL)[1])
    label_run(lake, "latest", "later", None)
    shutil.copytree("lake/parquet", "backup/parquet")
    shutil.rmtree("lake")
    restored = lake_at("backup")
    assert results_by_run(restored) == before
    label_run(restored, "latest", "restored", None)
    assert query(restored, "SELECT label FROM results.labelled")[0].to_pylist() == ["restored"]
