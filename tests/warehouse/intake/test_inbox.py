import os

import pytest

from otolith.schemas.errors import InputError
from otolith.warehouse.intake import inbox as inboxes
from otolith.warehouse.intake.inbox import Arrival, survey, tending
from tests.permissions import unprivileged, with_mode
from tests.warehouse.stocks import LANDINGS


@pytest.fixture(autouse=True)
def no_waiting(monkeypatch):
    monkeypatch.setattr(inboxes, "SETTLE_SECONDS", 0)


def drop(inbox, name, text="", age_seconds=0):
    file = inbox / name
    file.parent.mkdir(parents=True, exist_ok=True)
    file.write_text(text, encoding="utf-8")
    os.utime(file, (1e9 - age_seconds,) * 2)
    return file


def test_deliveries_are_found_oldest_first_and_clutter_is_not(tmp_path):
    drop(tmp_path, "als/a.csv", age_seconds=1)
    drop(tmp_path, "als/b.csv", age_seconds=9)
    drop(tmp_path, "MRIP-catch/2026/wave 1.csv", age_seconds=20)
    drop(tmp_path, "MRIP-catch/2026/wave 2.csv", age_seconds=5)
    drop(tmp_path, "landings/red porgy/2026.xlsx")
    for name in ("~$a.xlsx", ".DS_Store", "Thumbs.db", "options.yaml", "c.csv.part", "d/e.tmp"):
        drop(tmp_path, f"als/{name}")
    drop(tmp_path, "als/d/f.csv")
    drop(tmp_path, "README.txt")
    assert [(one.name, one.stock, len(one.files)) for one in survey(tmp_path).ready] == [
        ("als/b.csv", None, 1),
        ("MRIP-catch/2026", None, 2),
        ("als/a.csv", None, 1),
        ("landings/red porgy/2026.xlsx", "red porgy", 1),
    ]


def test_a_file_that_is_still_growing_waits(tmp_path, monkeypatch):
    drop(tmp_path, "als/whole.csv")
    drop(tmp_path, "als/growing.csv", "year")
    monkeypatch.setattr("time.sleep", lambda _: drop(tmp_path, "als/growing.csv", "year,state"))
    found = survey(tmp_path)
    assert [one.name for one in found.ready] == ["als/whole.csv"]
    assert [one.name for one in found.unfinished] == ["als/growing.csv"]


def test_no_file_that_is_moved_takes_the_place_of_another(tmp_path):
    moved = []
    for text in ("first", "second"):
        arrival = Arrival.at(tmp_path, drop(tmp_path, "als/a.csv", text))
        moved.append(arrival.set_aside(f"The {text} is wrong."))
    assert [file.read_text() for file in moved] == ["first", "second"]
    assert moved[0].with_name("a.csv.reason.txt").read_text() == "The first is wrong.\n"
    assert survey(tmp_path).ready == []


def test_the_nearest_options_say_how_to_read(tmp_path):
    drop(tmp_path, "landings/options.yaml", "columns: {year: nonsense}")
    drop(tmp_path, "landings/gag/options.yaml", "columns: {year: season}")
    file = drop(tmp_path, "landings/gag/a.csv", LANDINGS.replace("year", "season"))
    (delivery,) = Arrival.at(tmp_path, file).deliveries()
    assert (delivery.file, delivery.records.count) == ("landings/gag/a.csv", 2)


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("a.csv", "folder named after its source"),
        ("logbok/a.csv", "Did you mean 'logbook'"),
        ("landings/a.csv", "Put it in landings/STOCK NAME/"),
    ],
)
def test_a_misplaced_file_is_told_where_to_go(tmp_path, name, message):
    drop(tmp_path, name)
    (arrival,) = survey(tmp_path).ready
    with pytest.raises(InputError, match=message):
        arrival.deliveries()


def test_one_process_tends_the_inbox_at_a_time(tmp_path):
    with tending(tmp_path) as first, tending(tmp_path) as second:
        assert (first, second) == (True, False)
    with tending(tmp_path) as later:
        assert later


@pytest.mark.system
def test_a_read_only_inbox_is_tended_by_one_at_a_time_too(tmp_path, monkeypatch):
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    (inbox := tmp_path / "inbox").mkdir()
    with with_mode(0o555, inbox), unprivileged(), tending(inbox) as first, tending(inbox) as second:
        assert (first, second) == (True, False)
    assert not list(inbox.iterdir())
