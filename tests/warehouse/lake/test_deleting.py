"""A lake deletes only what it can prove is its own and unneeded."""

import os
import shutil
import tempfile
from datetime import datetime, timedelta, timezone
from pathlib import Path

import pyarrow as pa
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from pyarrow import parquet

from otolith.schemas.errors import InputError
from otolith.warehouse.lake import known_deliveries, lake_at
from otolith.warehouse.lake.catalog import writing
from otolith.warehouse.lake.compaction import compact_lake
from otolith.warehouse.lake.location import DamageError
from otolith.warehouse.lake.verification import verify_lake
from otolith.warehouse.runs.stored_run import list_runs
from tests.flows.in_process import otolith
from tests.flows.support import results_by_run
from tests.warehouse.lake.support import (
    add,
    add_and_delete,
    as_first_released,
    compact,
    contents,
    copied,
    in_catalog,
    marks,
    note_files,
    notes,
)
from tests.warehouse.stocks import LANDINGS

pytestmark = pytest.mark.system

SCHEDULE = "ducklake_files_scheduled_for_deletion"
MINUTE = timedelta(minutes=1)


def test_compaction_deletes_what_it_merged_but_not_before_its_time(noted):
    merged = note_files(noted)
    done = compact_lake(noted, keep=timedelta(days=2))
    assert (done.files_before, done.files_after) == (3, 4)
    done = compact(noted)
    assert (done.files_before, done.files_after, done.foreign_files) == (4, 2, 0)
    assert not any(file.exists() for file in merged) and notes(noted) == ["a", "b"]
    assert len(in_catalog(noted, "SELECT * FROM otolith_checksums")) == 2


@pytest.mark.parametrize("zone_hours", [0, -5, 9])
def test_a_file_is_kept_to_the_minute(noted, zone_hours):
    compact_lake(noted, keep := timedelta(days=1))
    in_a_minute = datetime.now(timezone(timedelta(hours=zone_hours))) - keep + MINUTE
    in_catalog(noted, f"UPDATE {SCHEDULE} SET schedule_start = '{in_a_minute}'")
    assert compact_lake(noted, keep).files_after == 4
    in_catalog(noted, f"UPDATE {SCHEDULE} SET schedule_start = '{in_a_minute - 2 * MINUTE}'")
    assert compact_lake(noted, keep).files_after == 2


def test_a_lake_whose_name_is_a_pattern_leaves_the_lake_that_it_matches(noted, tmp_path):
    before = contents(copied(noted, tmp_path / "v2").folder)
    done = compact(add(lake_at(tmp_path / "v[2]"), "c", "d"))
    assert (done.files_before, done.files_after) == (3, 2)
    assert contents(tmp_path / "v2") == before


def test_a_users_files_and_a_second_lake_within_the_first_are_left(noted):
    second = add(lake_at(noted.folder / "parquet/second"), "c")
    others = contents(second.folder)
    # Even in a table's folder, and named as its files are.
    places = ["mine.parquet", "results/notes/mine.parquet", "results/notes/" + min(others).name]
    for place in places:
        parquet.write_table(pa.table({"x": [1]}), file := Path(noted.data_path, place))
        others[file] = file.read_bytes()
    done = compact(noted)
    assert done.files_after < done.files_before and done.foreign_files >= len(others)
    assert contents(noted.folder).items() >= others.items() and notes(second) == ["c"]


@pytest.mark.parametrize("is_marked", [True, False])
@pytest.mark.parametrize("lose", [Path.unlink, lambda file: file.write_bytes(b"")])
def test_no_catalog_is_begun_over_the_files_of_a_lost_one(noted, lose, is_marked):
    catalog = (noted if is_marked else as_first_released(noted)).folder / "catalog.sqlite"
    before, backup = contents(noted.folder), catalog.read_bytes()
    lose(catalog)
    for use in (lambda lake: add(lake, "c"), compact, known_deliveries, list_runs, verify_lake):
        with pytest.raises(DamageError, match=r"missing or empty.* Restore the catalog"):
            use(noted)
    assert contents(noted.folder) == before and not noted.has_catalog()
    catalog.write_bytes(backup)
    assert notes(add(noted, "c")) == ["a", "b", "c"]


def test_ingest_says_how_to_recover_a_lost_catalog(noted, tmp_path):
    (noted.folder / "catalog.sqlite").unlink()
    (tmp_path / "landings.csv").write_text(LANDINGS)
    done = otolith("ingest", "landings", "landings.csv", "--stock", "a", cwd=tmp_path, status=2)
    assert "Restore the catalog" in " ".join(done.stderr.split()) and not noted.has_catalog()


def test_files_that_a_new_catalog_was_once_begun_over_are_left(noted, tmp_path):
    earlier = as_first_released(add(lake_at(tmp_path / "earlier"), "c"))
    shutil.copytree(earlier.data_path, as_first_released(noted).data_path, dirs_exist_ok=True)
    assert compact(noted).foreign_files == 2
    shutil.copy(earlier.folder / "catalog.sqlite", noted.folder)
    assert notes(add(noted, "d")) == ["c", "d"]


def test_no_lake_is_begun_among_a_users_parquet_files(tmp_path):
    (tmp_path / "parquet").mkdir()
    parquet.write_table(pa.table({"x": [1]}), tmp_path / "parquet/mine.parquet")
    with pytest.raises(InputError, match=r"such as mine\.parquet.* Name an empty place"):
        add(lake := lake_at(tmp_path), "a")
    assert not lake.exists()


def test_another_lakes_catalog_is_refused(noted, tmp_path):
    shutil.copy(add(lake_at(tmp_path / "other"), "c").folder / "catalog.sqlite", noted.folder)
    before = contents(noted.folder), marks(noted)
    for use in (lambda lake: add(lake, "d"), compact, notes, verify_lake):
        with pytest.raises(DamageError, match="belong to another catalog"):
            use(noted)
    assert (contents(noted.folder), marks(noted)) == before


def test_an_older_catalog_deletes_nothing_that_the_newer_needs(noted):
    catalog = noted.folder / "catalog.sqlite"
    older = catalog.read_bytes()
    add(noted, "c")
    (newer_mark,), newer_file, before = marks(noted), note_files(noted)[-1], contents(noted.folder)
    catalog.write_bytes(older)
    # It comes to have more snapshots than the newer had.
    assert notes(add(noted, "x", "y")) == ["a", "b", "x", "y"]
    with pytest.raises(InputError, match=f"older than the lake's files.*{newer_mark.name}"):
        compact(noted)
    assert contents(noted.folder).items() >= before.items()
    assert "older than the lake's files" in verify_lake(noted).notes[0]
    newer_mark.unlink()
    done = compact(noted)
    assert done.files_after < done.files_before and newer_file.exists()


def test_a_mark_that_cannot_be_read_stops_deleting_but_not_writing(noted):
    marks(noted)[0].write_text('{"lake": ')
    with pytest.raises(InputError, match=r"cannot be read.* delete its mark"):
        compact(add(noted, "c"))
    assert len(note_files(noted)) == 3


def test_a_copy_and_a_moved_lake_go_on_by_themselves(noted, tmp_path):
    before = contents(add(noted, "c").folder)
    copy = add(copied(noted, tmp_path / "copy"), "d")
    assert compact(copy).files_after == 2 and contents(noted.folder) == before
    moved = lake_at(noted.folder.rename(tmp_path / "moved"))
    assert compact(moved).files_after == 2 and len(marks(moved)) == 1
    assert (notes(copy), notes(moved)) == (["a", "b", "c", "d"], ["a", "b", "c"])


def linked(path, target):
    path.rename(target)
    try:
        path.symlink_to(target, target_is_directory=True)
    except OSError:
        pytest.skip("needs the right to make links")


def test_two_catalogs_with_links_to_one_folder_delete_nothing(noted, tmp_path):
    linked(noted.folder / "parquet", tmp_path / "disk")
    copy = copied(add(noted, "c"), tmp_path / "copy")
    with pytest.raises(InputError, match=r"copy of the catalog, at \S*/lake/catalog"):
        compact(copy)
    add(copy, "d")
    with pytest.raises(InputError, match=r"copy of the catalog, at \S*/copy/catalog"):
        compact(noted)
    assert (notes(noted), notes(copy)) == (["a", "b", "c"], ["a", "b", "c", "d"])


def test_nothing_is_deleted_through_a_link(noted, tmp_path):
    linked(noted.folder / "parquet/results", tmp_path / "disk")
    compact(copied(noted, tmp_path / "copy"))
    assert verify_lake(noted).damaged == [] and len(contents(tmp_path / "disk")) == 3


def test_a_doomed_file_that_is_needed_stops_all_deleting(noted):
    needed = next(Path(noted.data_path, "main/lake_format").iterdir()).name
    row = f"99, 'main/lake_format/{needed}', 1, '2001-01-01'"
    in_catalog(noted, f"INSERT INTO {SCHEDULE} VALUES ({row})")
    before = contents(noted.folder)
    with pytest.raises(DamageError, match=f"would delete .*{needed}, which a snapshot needs"):
        compact(noted)
    assert contents(noted.folder).items() >= before.items()


def test_a_file_that_another_program_added_is_merged_but_not_deleted(noted, tmp_path):
    parquet.write_table(pa.table({"note": ["mine"]}), mine := tmp_path / "mine.parquet")
    with writing(noted, "Add a file") as transaction:
        adding = f"CALL ducklake_add_data_files('lake', 'notes', '{mine}', schema => 'results')"
        transaction.connection.execute(adding)
    assert compact(noted).files_after == 2
    assert mine.exists() and notes(noted) == ["a", "b", "mine"]


def stop_in_mid_write(lake, tmp_path):
    """The lake's files as a killed process would leave them, and the new ones among them."""
    before = contents(lake.folder).keys()
    with pytest.raises(KeyboardInterrupt), writing(lake, "Stopped") as transaction:
        transaction.connection.execute("CREATE TABLE main.new AS SELECT 1 AS x")
        shutil.copytree(lake.data_path, tmp_path / "then")
        raise KeyboardInterrupt
    shutil.copytree(tmp_path / "then", lake.data_path, dirs_exist_ok=True)
    left = contents(lake.folder).keys() - before
    assert left
    return left


def test_what_a_stopped_write_left_is_deleted(noted, tmp_path):
    left = stop_in_mid_write(noted, tmp_path)
    parquet.write_table(pa.table({"x": [1]}), mine := min(left).with_name("mine.parquet"))
    compact(add(noted, "c"))
    assert not any(file.exists() for file in left) and mine.exists()
    assert notes(noted) == ["a", "b", "c"]


def test_it_is_left_if_another_catalog_may_have_written_it(noted, tmp_path):
    other = as_first_released(add(lake_at(tmp_path / "other"), "c"))
    shutil.copytree(other.data_path, noted.data_path, dirs_exist_ok=True)
    left = stop_in_mid_write(noted, tmp_path)
    assert compact(noted).foreign_files == len(left) + 2


def test_a_lake_whose_first_write_was_stopped_takes_the_next(tmp_path):
    stop_in_mid_write(lake := lake_at(tmp_path / "lake"), tmp_path)
    assert notes(add(lake, "a")) == ["a"]
    assert compact(lake).files_after == len(contents(lake.folder)) == 2


def test_so_does_one_whose_catalog_was_stopped_while_it_was_begun(tmp_path):
    in_catalog(lake := lake_at(tmp_path), "PRAGMA journal_mode = WAL")
    assert not known_deliveries(lake) and notes(add(lake, "a")) == ["a"]


def test_the_first_releases_lake_is_whole_and_gains_its_mark(released):
    found, before = verify_lake(released), results_by_run(released)
    assert (found.damaged, found.foreign, found.notes, marks(released)) == ([], [], [], [])
    assert found.without_checksum == found.files == len(contents(released.folder))
    done = compact(released)
    assert done.files_after < done.files_before and len(marks(released)) == 1
    assert verify_lake(released).without_checksum == 0 and results_by_run(released) == before


PIECES = [
    "v",
    "2",
    "[2]",
    "[",
    "]",
    "[!a]",
    "{a,b}",
    " x",
    "'",
    "é鱈",
    "%20",
    "#",
    "&",
    "$a",
    "note=x",
]
PIECES += [] if os.name == "nt" else ["*", "**", "?", '"', "\\", ":", "\n"]
names = st.lists(st.sampled_from(PIECES), min_size=1, max_size=4).map("".join)
detours = st.sampled_from(["/", "//", "/./", "/v2/../"])


@settings(max_examples=6)
@given(names.filter(lambda name: name != "v2"), detours, st.sampled_from(["", "/", "//", "/."]))
@example("v[2]", "//", "/")
@example("v\\2" if os.name == "posix" else "v", "/", "")
@example("*[2]\\" if os.name == "posix" else "v", "/", "")
@example("note=x", "/v2/../", "")
def test_under_any_path_a_lake_reads_and_deletes_its_own_files_alone(notes_to_copy, name, way, end):
    with tempfile.TemporaryDirectory() as root:
        lake = lake_at(f"{root}{way}{name}{end}")
        shutil.copytree(notes_to_copy.folder, Path(root, name))
        add_and_delete(lake)
        # A neighbour with files of the very same names, which must be neither read nor deleted.
        neighbour = copied(lake, Path(root, "v2"))
        for file in contents(neighbour.folder):
            file.write_bytes(b"the neighbour's")
        before = contents(neighbour.folder)
        assert notes(as_first_released(lake)) == ["a", "b", "kept"]
        done = compact(lake)
        assert len(contents(lake.folder)) == done.files_after < done.files_before
        assert notes(lake) == ["a", "b", "kept"] and contents(neighbour.folder) == before
