"""An inbox with real faults, and a real lake."""

import os
import sys

import pytest

from otolith.flows.serving import receiving
from otolith.flows.serving.centre import Centre
from otolith.warehouse.intake import inbox as inboxes
from otolith.warehouse.lake import lake_at, query
from otolith.warehouse.lake.location import DamageError, StorageError
from tests.permissions import unprivileged, with_mode

pytestmark = pytest.mark.system


class Inbox:
    def __init__(self, folder):
        self.folder, self.lake, self.drops = folder / "inbox", lake_at(folder / "lake"), 0

    def drop(self, name, landings, year=2020, heading="year,fleet,landings,unit", more=""):
        """Each is newer than the last."""
        file = self.folder / "landings" / name
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_text(f"{heading}\n{year},boats,{landings},lb_whole{more}\n", encoding="utf-8")
        self.drops += 1
        os.utime(file, (1e9 + self.drops,) * 2)
        return file

    def refresh(self):
        with unprivileged():
            outcomes = list(receiving.receive(self.lake, self.folder))
        self.details = {one.subject.removeprefix("landings/"): one.detail for one in outcomes}
        return {one.subject.removeprefix("landings/"): one.result for one in outcomes}

    def landings(self):
        rows = query(self.lake, "SELECT stock, value FROM raw.landings").to_pylist()
        return sorted(tuple(row.values()) for row in rows)

    def shelved(self, shelf):
        return sorted(file.name for file in self.folder.glob(f"{shelf}/*/landings/*/*"))

    def snapshot(self):
        return query(self.lake, "FROM lake.current_snapshot()")[0][0].as_py()


@pytest.fixture
def inbox(tmp_path, monkeypatch):
    monkeypatch.setattr(inboxes, "SETTLE_SECONDS", 0)
    return Inbox(tmp_path)


def test_a_file_that_cannot_be_moved_holds_up_nothing_and_never_undoes_its_revision(inbox):
    stuck = inbox.drop("gag/first.csv", 100)
    inbox.drop("porgy/other.csv", 7)
    with with_mode(0o555, stuck.parent):
        assert inbox.refresh() == {"gag/first.csv": "loaded", "porgy/other.csv": "loaded"}
        assert "cannot be moved: Permission denied" in inbox.details["gag/first.csv"]
        before = inbox.snapshot()
        assert inbox.refresh() == {"gag/first.csv": "skipped"}
        assert "was loaded on" in inbox.details["gag/first.csv"] and inbox.snapshot() == before
    assert len(list(inbox.folder.glob("loaded/*"))) == 1
    revision = inbox.drop("gag/revised.csv", 150)
    with with_mode(0o555, stuck.parent):
        assert inbox.refresh() == {"gag/first.csv": "skipped", "gag/revised.csv": "loaded"}
    revision.unlink()
    assert inbox.refresh() == {"gag/first.csv": "skipped"}
    assert inbox.landings() == [("gag", 150), ("porgy", 7)]
    assert inbox.shelved("loaded") == ["first.csv", "other.csv"]
    # Once it has been moved, dropping the very same file again is meant to bring it back.
    next(inbox.folder.glob("loaded/*/landings/gag/first.csv")).rename(stuck)
    assert inbox.refresh() == {"gag/first.csv": "loaded"}
    assert inbox.landings() == [("gag", 100), ("porgy", 7)]


def test_a_read_only_inbox_gives_each_version_of_a_file_once(inbox):
    for landings in (100, 150):
        inbox.drop("gag/a.csv", landings)
        with with_mode(0o555, *inbox.folder.glob("**/")):
            assert [inbox.refresh()["gag/a.csv"] for _ in range(2)] == ["loaded", "skipped"]
        assert inbox.landings() == [("gag", landings)]


def test_a_bad_file_that_cannot_be_moved_is_set_aside_in_the_record(inbox):
    bad = inbox.drop("gag/bad.csv", -5)
    with with_mode(0o555, bad.parent):
        assert inbox.refresh() == {"gag/bad.csv": "set aside"}
        (row,) = query(inbox.lake, "FROM raw.unmoved").to_pylist()
        assert not row["is_loaded"] and "bad.csv, row 2" in row["reason"]
        assert inbox.refresh() == {"gag/bad.csv": "skipped"}
        assert row["reason"] in inbox.details["gag/bad.csv"]
    inbox.refresh()
    (reason,) = inbox.folder.glob("set-aside/*/landings/gag/bad.csv.reason.txt")
    assert reason.read_text(encoding="utf-8") == row["reason"] + "\n"
    assert not bad.exists() and not query(inbox.lake, "FROM raw.unmoved").num_rows


def test_such_a_file_is_read_again_when_its_options_or_permissions_are_mended(inbox):
    file = inbox.drop("gag/a.csv", 100, heading="qq,fleet,landings,unit")
    with with_mode(0o555, file.parent):
        with with_mode(0o000, file):
            assert inbox.refresh() == {"gag/a.csv": "set aside"}
            assert "cannot be read: Permission denied" in inbox.details["gag/a.csv"]
        assert inbox.refresh() == {"gag/a.csv": "set aside"}
        assert "year" in inbox.details["gag/a.csv"]
        (inbox.folder / "landings/options.yaml").write_text("columns: {year: qq}")
        assert inbox.refresh() == {"gag/a.csv": "loaded"}


@pytest.mark.parametrize("mode", [0o000, 0o444, 0o111])
def test_a_folder_that_cannot_be_opened_is_named_and_the_others_are_loaded(inbox, mode):
    closed = inbox.drop("gag/a.csv", 100).parent
    inbox.drop("porgy/a.csv", 7)
    (inbox.folder / "lost+found").mkdir(mode=0o000)
    with with_mode(mode, closed):
        assert inbox.refresh() == {"gag": "failed", "porgy/a.csv": "loaded"}
    assert "cannot be read: Permission denied" in inbox.details["gag"]


def test_no_part_of_a_delivery_is_loaded_without_the_rest(inbox):
    for name in ("closed", "linked"):
        inbox.drop(f"gag/{name}/a.csv", 100)
    closed = inbox.drop("gag/closed/more/b.csv", 50, year=2021).parent
    (inbox.folder / "landings/gag/linked/b.csv").symlink_to("nowhere.csv")
    inbox.drop("porgy/a.csv", 7)
    with with_mode(0o000, closed):
        results = inbox.refresh()
    assert results == {
        "gag/closed": "set aside",
        "gag/linked": "set aside",
        "porgy/a.csv": "loaded",
    }
    assert "gag/closed/more cannot be read" in inbox.details["gag/closed"]
    assert "gag/linked/b.csv cannot be read" in inbox.details["gag/linked"]
    assert inbox.landings() == [("porgy", 7)]


@pytest.mark.skipif(sys.platform != "linux", reason="other systems allow no such names")
def test_odd_names_stop_nothing(inbox):
    longest = f"{'x' * 251}.csv"
    inbox.drop(f"gag/{longest}", -5)
    inbox.drop(os.fsdecode("gag/año.csv".encode("latin-1")), 100)
    inbox.drop("porgy/a.csv", 7)
    results = inbox.refresh()
    assert (results[f"gag/{longest}"], results["porgy/a.csv"]) == ("set aside", "loaded")
    assert results[r"gag/a\xf1o.csv"] == "loaded", inbox.details
    assert inbox.shelved("set-aside") == ["reason.txt", longest] and inbox.refresh() == {}


def test_a_file_that_is_replaced_while_it_is_loaded_is_not_filed_away_unread(inbox, monkeypatch):
    ingest = receiving.ingest_deliveries

    def ingest_and_replace(*arguments, **options):
        done = ingest(*arguments, **options)
        inbox.drop("gag/a.csv", 150)
        return done

    inbox.drop("gag/a.csv", 100)
    with monkeypatch.context() as patch:
        patch.setattr(receiving, "ingest_deliveries", ingest_and_replace)
        inbox.refresh()
    assert inbox.refresh() == {"gag/a.csv": "loaded"} and inbox.landings() == [("gag", 150)]


@pytest.mark.parametrize("fault", [StorageError, DamageError])
def test_a_fault_of_the_lake_is_not_blamed_on_the_file(inbox, monkeypatch, fault):
    def fail(*arguments, **options):
        raise fault("The disk has failed.")

    file = inbox.drop("gag/a.csv", 100)
    monkeypatch.setattr(receiving, "ingest_deliveries", fail)
    with pytest.raises(fault):
        inbox.refresh()
    assert file.exists()


def test_what_a_delivery_leaves_unread_is_told(inbox, capsys):
    inbox.drop("gag/a.csv", 100, heading="year,fleet,landings,unit,remark", more=",checked")
    file = inbox.folder / "length-compositions/gag/a.csv"
    file.parent.mkdir(parents=True)
    file.write_text("fleet,year,trips,300,400,500,rest\nboats,2020,9,5,7,3,4\n")
    assert set(inbox.refresh().values()) == {"loaded"}, inbox.details
    harmless, serious = (
        inbox.details[name] for name in ("gag/a.csv", "length-compositions/gag/a.csv")
    )
    assert "not used (column 'remark')" in harmless and "Warning" not in harmless
    assert "Warning: length-compositions/gag/a.csv" in serious and "'rest'" in serious
    assert "'rest'" in capsys.readouterr().err


def test_an_unfinished_download_is_named(inbox):
    inbox.drop("gag/a.csv.part", 100)
    assert inbox.refresh() == {"gag/a.csv.part": "skipped"}


def test_a_stocks_folder_that_cannot_be_opened_is_named(tmp_path):
    for name in ("gag", "porgy", "lost+found"):
        (tmp_path / name).mkdir()
        (tmp_path / name / "stock.yaml").touch()
    centre = Centre(tmp_path / "inbox", tmp_path, "lake")
    with with_mode(0o000, tmp_path / "gag", tmp_path / "lost+found"), unprivileged():
        assert list(centre.stock_folders()) == ["porgy"]
        assert list(centre.closed_folders()) == ["gag"]
