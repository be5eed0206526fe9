"""Lakes of a few notes, and ways to see that nothing of them is lost."""

import shutil
import sqlite3
from contextlib import closing
from datetime import timedelta
from pathlib import Path

from otolith.schemas.tables import Table, text
from otolith.warehouse.lake import append_results, lake_at, query
from otolith.warehouse.lake.catalog import writing
from otolith.warehouse.lake.compaction import compact_lake

NOTES = Table("notes", "A note", (text("note", "Any text"),))


def add(lake, *notes):
    """Each in a file of its own."""
    for note in notes:
        append_results(lake, {NOTES: NOTES.from_rows([{"note": note}])})
    return lake


def add_and_delete(lake):
    """Adds the note "kept", in a file that needs a second to say which of its rows are gone."""
    for sql in (
        "INSERT INTO results.notes VALUES ('kept'), ('gone')",
        "DELETE FROM results.notes WHERE note = 'gone'",
    ):
        with writing(lake, "Change notes") as transaction:
            transaction.connection.execute(sql)


def notes(lake):
    return query(lake, "SELECT note FROM results.notes ORDER BY note")[0].to_pylist()


def compact(lake):
    return compact_lake(lake, keep=timedelta(0))


def copied(lake, folder):
    return lake_at(shutil.copytree(lake.folder, folder, symlinks=True))


def contents(folder):
    return {file: file.read_bytes() for file in Path(folder).rglob("*.parquet")}


def note_files(lake):
    return sorted(Path(lake.data_path, "results/notes").iterdir())


def marks(lake):
    return sorted(Path(lake.data_path).glob("otolith-lake-*.json"))


def in_catalog(lake, sql):
    with closing(sqlite3.connect(lake.folder / "catalog.sqlite")) as catalog, catalog:
        return catalog.execute(sql).fetchall()


def as_first_released(lake):
    """With no mark and no checksums."""
    for mark in marks(lake):
        mark.unlink()
    in_catalog(lake, "DROP TABLE otolith_checksums")
    return lake
