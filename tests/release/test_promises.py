"""What a release wrote still opens, and what a program relied on is still there."""

import json
import zipfile
from dataclasses import dataclass
from pathlib import Path

import pytest

from otolith import query
from tests.flows.in_process import otolith
from tests.release.hold import (
    JSON_COMMANDS,
    RELEASES,
    answers,
    json_keys,
    lake_columns,
    lake_contents,
    printed_keys,
)
from tests.release.surface import broken

VERSIONS = sorted(file.parent.name for file in RELEASES.glob("*/written.zip"))
# The search stops within this of the optimum, at a point that depends on the processor.
SAME_OPTIMUM = 1e-4


@dataclass(frozen=True)
class Release:
    version: str
    folder: Path

    @classmethod
    def unpacked(cls, version, folder):
        with zipfile.ZipFile(RELEASES / version / "written.zip") as packed:
            packed.extractall(folder)
        return cls(version, folder)

    @property
    def lake(self):
        return self.folder / "lake"

    def held(self, name):
        return json.loads((RELEASES / self.version / f"{name}.json").read_text(encoding="utf-8"))


@pytest.fixture(scope="module", params=VERSIONS)
def release(request, tmp_path_factory):
    return Release.unpacked(request.param, tmp_path_factory.mktemp("release"))


def lost_columns(held, lake):
    now = lake_columns(lake)
    return [
        f"{table}.{name}"
        for table, columns in held.items()
        for name, kind in columns.items()
        if now.get(table, {}).get(name) != kind
    ]


@pytest.mark.parametrize("version", VERSIONS)
def test_every_name_flag_and_key_is_still_there(version):
    assert broken((RELEASES / version / "surface.txt").read_text("utf-8").splitlines()) == []


def test_a_lost_name_would_be_noticed():
    lost = ["command fit --quick", "key growth.linf_cm", "python otolith.fit(lake) is argument 3"]
    assert broken([*lost, "key fleets.*.discards.mortality"]) == lost


def test_the_lake_opens_whole_at_its_last_snapshot_and_an_early_one(release):
    columns, contents = release.held("columns"), release.held("contents")
    assert lake_contents(release.lake, columns) == contents["latest"]
    assert lake_contents(release.lake, columns, at=2) == contents["2"]


def test_the_stock_folders_give_the_same_answers(release):
    for stock, held in release.held("answers").items():
        now = answers(release.folder / "stocks" / stock, release.lake)
        assert set(held.pop("tables")) <= set(now["tables"])
        for name, values in held.items():
            assert now[name] == pytest.approx(values, rel=SAME_OPTIMUM), f"{stock} {name}"


@pytest.mark.parametrize("command", JSON_COMMANDS)
def test_json_keeps_its_keys(release, command):
    assert set(release.held("json")[command]) <= printed_keys(command, release.folder)


@pytest.mark.system
def test_a_stored_run_is_reported_and_reproduced(release):
    otolith("report", "records:latest", "--out", "page.html", cwd=release.folder)
    assert "records" in (release.folder / "page.html").read_text(encoding="utf-8")
    again = ("reproduce", "records:latest", "--tolerance", 1e-3)
    assert "is reproduced" in otolith(*again, cwd=release.folder).stdout


@pytest.mark.parametrize("version", VERSIONS)
@pytest.mark.system
def test_the_lake_takes_new_work_and_keeps_the_old(version, tmp_path):
    release = Release.unpacked(version, tmp_path)
    columns, contents = release.held("columns"), release.held("contents")["latest"]
    (before,) = query("SELECT max(snapshot_id) FROM snapshots()", lake=release.lake)[0].to_pylist()
    otolith("ingest", "als", "stocks/simulated/data/als.csv", cwd=tmp_path)
    run = otolith("run", "stocks/summaries", "--json", cwd=tmp_path).stdout
    otolith("compact", cwd=tmp_path)

    assert set(release.held("json")["run"]) <= json_keys(json.loads(run))
    assert lost_columns(columns, release.lake) == []
    now = lake_contents(release.lake, columns)
    assert {name: now[name][0] for name in ("raw.als", "raw.landings")} == {
        name: contents[name][0] for name in ("raw.als", "raw.landings")
    }
    assert lake_contents(release.lake, columns, at=before) == contents
    status = query("FROM results.status WHERE stock = 'summaries'", lake=release.lake)
    first, second = status["msy"].to_pylist()
    assert first == pytest.approx(second, rel=SAME_OPTIMUM)
