"""Damage is found and named, and a lake that cannot be written to can be read."""

import json
import os
import shutil
import sqlite3
import subprocess
import sys
from contextlib import closing, contextmanager

import pytest
from typer.testing import CliRunner

from otolith.flows.cli.app import app
from otolith.flows.tasks import may_pass
from otolith.schemas.errors import InputError
from otolith.warehouse.lake import LakeSnapshot, query, querying
from otolith.warehouse.lake.catalog import writing
from otolith.warehouse.lake.location import DamageError
from otolith.warehouse.lake.verification import verify_lake
from tests.flows.support import environment
from tests.warehouse.lake.support import (
    add,
    as_first_released,
    compact,
    contents,
    copied,
    in_catalog,
    note_files,
    notes,
)

pytestmark = pytest.mark.system

HARMS = {
    "missing": lambda content: None,
    "cut to nothing": lambda content: b"",
    "cut": lambda content: content[:-20],
    "changed in its pages": lambda content: content[:4] + b"\xff" * 20 + content[24:],
    "changed in its footer": lambda content: content[:-60] + b"\xff" * 40 + content[-20:],
}


def harm(file, how):
    whole = file.read_bytes()
    file.unlink()
    if (content := how(whole)) is not None:
        file.write_bytes(content)
    return whole


def verify(lake, *options):
    done = CliRunner().invoke(
        app, ["verify", "--lake", str(lake), *options], catch_exceptions=False
    )
    return done.exit_code, done.stdout


def in_batches(lake):
    with querying(lake) as reader:
        return reader.batches("FROM results.notes").read_all()


def in_a_workspace(lake):
    with LakeSnapshot(lake).attached() as connection:
        return connection.execute("FROM lake.results.notes").fetchall()


def in_a_write(lake, settings=""):
    with writing(lake, "Change notes") as transaction:
        transaction.connection.execute(f"{settings} UPDATE results.notes SET note = upper(note)")


@pytest.mark.parametrize("how", HARMS)
def test_a_damaged_file_is_named_and_a_copy_from_a_backup_mends_it(noted, how):
    whole, state = harm(file := note_files(noted)[0], HARMS[how]), how.split()[0]
    before = contents(noted.folder)
    for use in (notes, in_batches, in_a_workspace, compact):
        with pytest.raises(DamageError, match=f"damaged: .*{file.name} is {state}.* backup"):
            use(noted)
    assert contents(noted.folder) == before
    status, said = verify(noted)
    assert status == 1 and f"{state:<8} results/notes/{file.name}" in said
    file.write_bytes(whole)
    assert verify(noted) == (0, f"The lake at {noted} is whole. Files checked: 3.\n")


@pytest.mark.parametrize("how", HARMS)
def test_a_write_that_meets_damage_changes_nothing_and_what_it_began_is_cleared(noted, how):
    """With one thread it has begun a file by then. With more, that is left to chance."""
    whole, state = harm(file := note_files(noted)[-1], HARMS[how]), how.split()[0]
    before = contents(noted.folder)
    with pytest.raises(DamageError, match=f"damaged: .*{file.name} is {state}.* backup"):
        in_a_write(noted, "SET threads = 1;")
    (begun,) = contents(noted.folder).keys() - before
    assert contents(noted.folder).items() > before.items()
    file.write_bytes(whole)
    status, said = verify(noted)
    assert status == 0 and f"foreign  results/notes/{begun.name}" in said
    assert compact(noted).foreign_files == 0 and not begun.exists()
    assert notes(noted) == ["a", "b"]


def test_a_change_that_leaves_a_file_readable_is_found_by_its_checksum(noted):
    add(noted, "landed 1000")
    harm(note_files(noted)[-1], lambda content: content.replace(b"1000", b"9000"))
    assert notes(noted)[-1] == "landed 9000"
    assert [file.state for file in verify_lake(noted).damaged] == ["changed"]
    with pytest.raises(DamageError, match="is changed") as damage:
        compact(noted)
    assert not may_pass(damage.value)


def test_a_file_is_decoded_under_a_path_that_no_pattern_can_name(noted, tmp_path):
    name = "[2]\\" if os.name == "posix" else "[2]"
    lake = as_first_released(copied(noted, tmp_path / name))
    assert verify_lake(lake).damaged == []
    harm(note_files(lake)[0], HARMS["changed in its pages"])
    assert [file.state for file in verify_lake(lake).damaged] == ["changed"]


def test_a_file_with_no_checksum_is_decoded(noted):
    harm(note_files(as_first_released(noted))[0], HARMS["changed in its pages"])
    (noted.folder / "parquet/mine.txt").touch()
    status, said = verify(noted, "--json")
    found = json.loads(said)
    assert (status, found["is_whole"], found["without_checksum"]) == (1, False, 3)
    assert ([file["state"] for file in found["damaged"]], found["foreign"]) == (
        ["changed"],
        ["mine.txt"],
    )


def test_a_foreign_file_is_listed_and_is_no_damage(noted):
    (noted.folder / "parquet/results/mine.parquet").touch()
    status, said = verify(noted)
    assert status == 0 and "foreign  results/mine.parquet" in said


def test_nothing_is_written_where_all_the_files_are_gone(noted):
    shutil.rmtree(noted.data_path)
    with pytest.raises(DamageError, match=r"is missing, and 2 more .* not mounted"):
        add(noted, "c")
    assert not (noted.folder / "parquet").exists()


def spoil_pages(lake, table):
    (page,), (size,) = (
        in_catalog(lake, sql)[0]
        for sql in (
            f"SELECT rootpage FROM sqlite_master WHERE name = '{table}'",
            "PRAGMA page_size",
        )
    )
    start = (page - 1) * size
    harm(lake.folder / "catalog.sqlite", lambda c: c[:start] + b"\xff" * size + c[start + size :])


@pytest.mark.parametrize(
    "spoil",
    [
        lambda lake: harm(lake.folder / "catalog.sqlite", lambda content: b"text" * 2000),
        lambda lake: harm(lake.folder / "catalog.sqlite", lambda c: c[: len(c) // 2]),
        lambda lake: spoil_pages(lake, "ducklake_data_file"),
        lambda lake: spoil_pages(lake, "ducklake_column"),
        lambda lake: spoil_pages(lake, "ducklake_snapshot"),
        lambda lake: in_catalog(lake, "UPDATE ducklake_data_file SET path = CAST(x'ff' AS TEXT)"),
        lambda lake: in_catalog(lake, "UPDATE ducklake_table SET table_name = table_name || 'x'"),
        lambda lake: in_catalog(lake, "DROP TABLE ducklake_view"),
        lambda lake: in_catalog(lake, "DROP TABLE ducklake_delete_file"),
        lambda lake: in_catalog(lake, "DROP TABLE ducklake_metadata"),
        lambda lake: in_catalog(lake, "DELETE FROM ducklake_snapshot"),
    ],
)
def test_a_damaged_catalog_is_named(noted, spoil):
    before = contents(noted.folder)
    spoil(noted)
    for use in (notes, in_a_write, compact):
        with pytest.raises(DamageError, match=r"catalog is damaged\. Restore .* from a backup"):
            use(noted)
    status, said = verify(noted)
    assert status == 1 and "catalog is damaged" in said and contents(noted.folder) == before


def test_a_wrong_query_is_not_called_damage(noted):
    for sql in ("SELECT error('parquet')", "SELECT 'ducklake'::int", "SELECT '\udcff'"):
        with pytest.raises(InputError, match="The query failed"):
            query(noted, sql)


@contextmanager
def read_only(folder):
    """Gives the start of a command that cannot write to the folder, even if root runs it."""
    if os.name == "nt":
        denying = ["icacls", folder, "/deny", "*S-1-1-0:(OI)(CI)(WD,AD)"]
        subprocess.run(denying, check=True)
        yield []
        subprocess.run(["icacls", folder, "/remove:d", "*S-1-1-0"], check=True)
        return
    start = [] if os.geteuid() else ["setpriv", "--bounding-set=-dac_override", "--inh-caps=-all"]
    if start and not shutil.which(start[0]):
        pytest.skip("needs setpriv, to take away root's right to write anywhere")
    subprocess.run(["chmod", "-R", "a-w", folder], check=True)
    try:
        assert subprocess.run([*start, "touch", folder / "x"], capture_output=True).returncode
        yield start
    finally:
        subprocess.run(["chmod", "-R", "u+w", folder], check=True)


def printed_by(script, start, folder):
    command = [*start, sys.executable, "-c", script]
    done = subprocess.run(command, cwd=folder, env=environment(), capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout


READING_COMMANDS = """
import otolith
from otolith.flows.cli.app import app
from otolith.schemas.errors import InputError

print("Runs:", otolith.query("FROM results.runs").num_rows)
for command in ("runs", "lineage latest", "verify", "report latest --out page.html"):
    assert not app(command.split(), standalone_mode=False)
app(["sql", "SELECT 'Counted ' || count(*) FROM results.runs"], standalone_mode=False)
for command in ("compact", "label latest final"):
    try:
        app(command.split(), standalone_mode=False)
    except InputError as error:
        print(error)
"""


def test_the_first_releases_lake_can_be_queried_when_it_is_read_only(released):
    runs = query(released, "SELECT run_id FROM results.runs")[0].to_pylist()
    (released.folder / "catalog.lock").unlink()
    with read_only(released.folder) as start:
        said = printed_by(READING_COMMANDS, start, released.folder.parent)
    assert all(text in said for text in (f"Runs: {len(runs)}", f"Counted {len(runs)}", *runs))
    assert "is whole" in said and said.count("is read-only for you") == 2
    assert (released.folder.parent / "page.html").stat().st_size > 10_000


def test_a_reader_who_cannot_write_sees_what_is_still_in_the_catalogs_log(noted):
    with closing(sqlite3.connect(noted.folder / "catalog.sqlite")) as catalog:
        # While it is open, a change stays in the log.
        catalog.execute("UPDATE ducklake_snapshot_changes SET author = 'the log'")
        catalog.commit()
        script = "import otolith; print(otolith.query('SELECT max(author) FROM snapshots()')[0][0])"
        with read_only(noted.folder) as start:
            assert printed_by(script, start, noted.folder.parent).strip() == "the log"
