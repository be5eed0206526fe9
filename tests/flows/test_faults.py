"""What a full disk, a lost worker or other runs do to a run. `make faults` runs the slow ones."""

import shutil
import subprocess
import sys
import time
from functools import partial

import pytest

from otolith.flows.tasks import may_pass
from otolith.schemas.errors import InputError, UnreachableError
from otolith.warehouse.lake import lake_at
from otolith.warehouse.lake.location import StorageError
from otolith.warehouse.reading.problems import refusal
from tests.deploy.services import local_services
from tests.flows.disturbing import (
    REFITTING,
    RUN,
    reach,
    running,
    undisturbed_run,
)
from tests.flows.in_process import shared_servers
from tests.flows.support import (
    COMMAND,
    QUICK,
    environment,
    otolith,
    results_by_run,
    starter,
)

slow = pytest.mark.slow_fault


@pytest.fixture(scope="module")
def undisturbed(tmp_path_factory):
    return undisturbed_run(tmp_path_factory.mktemp("undisturbed"))


@slow
def test_a_worker_killed_in_mid_run_changes_no_result(undisturbed, tmp_path):
    starter(tmp_path / "stock", QUICK)
    with running(tmp_path, "--workers", "2") as process:
        reach(process, REFITTING)
        family = process.children(recursive=True)
        workers = [one for one in family if "--multiprocessing-fork" in one.cmdline()]
        before = workers[0].cpu_times().user
        while workers[0].cpu_times().user < before + 0.5:
            time.sleep(0.02)
        workers[0].kill()
        reach(process, "Projecting")
        assert process.communicate()[1] and process.returncode == 0
    assert list(results_by_run(lake_at(tmp_path / "lake")).values()) == [undisturbed.results]


@slow
@pytest.mark.parametrize(
    "free_kb", [0, 256, 1536, *(pytest.param(kb, marks=pytest.mark.sweep) for kb in (64, 1024))]
)
def test_a_full_disk_is_named_and_loses_nothing(undisturbed, tmp_path, free_kb):
    disk = tmp_path / "disk"
    disk.mkdir()
    mounting = ["mount", "-t", "tmpfs", "-o", "size=64m", "tmpfs", disk]
    if sys.platform != "linux" or subprocess.run(mounting).returncode:
        pytest.skip("needs root on Linux, to mount a small disk")
    try:
        lake = lake_at(shutil.copytree(undisturbed.folder / "lake", disk / "lake"))
        (disk / "filler").write_bytes(bytes(shutil.disk_usage(disk).free - free_kb * 1024))
        run = partial(otolith, *RUN, "--lake", lake, cwd=undisturbed.folder, **shared_servers())
        said = run(status=1).stderr
        assert "is full" in said or "No space left" in said
        (disk / "filler").unlink()
        assert all(results == undisturbed.results for results in results_by_run(lake).values())
        run_id = run().stdout.split("Run: ")[1].split()[0]
        assert results_by_run(lake)[run_id] == undisturbed.results
    finally:
        subprocess.run(["umount", disk], check=True)


def run_four_at_once(folder, lake, **variables):
    """On a lake that does not exist yet. Gives all that a reader saw meanwhile."""
    command = [*COMMAND, *RUN, *([] if variables else ["--workers", "1"]), "--lake", str(lake)]
    quiet = {"stdout": subprocess.DEVNULL, "env": environment(**variables)}
    runs, seen = [subprocess.Popen(command, cwd=folder, **quiet) for _ in range(4)], []
    while any(run.poll() is None for run in runs):
        try:
            seen += results_by_run(lake).values()
        except InputError as error:
            assert "There is no lake" in str(error)
        time.sleep(0.2)
    assert [run.returncode for run in runs] == [0] * 4
    return seen


@slow
def test_four_runs_at_once_all_land_on_sqlite(undisturbed, tmp_path):
    seen = run_four_at_once(undisturbed.folder, lake := lake_at(tmp_path / "lake"))
    assert list(results_by_run(lake).values()) == [undisturbed.results] * 4
    assert seen and all(run == undisturbed.results for run in seen)


@slow
def test_four_runs_at_once_all_land_on_postgresql(undisturbed, tmp_path):
    with local_services(tmp_path, workers=2) as services:
        lake = lake_at(services.variables["OTOLITH_LAKE"])
        seen = run_four_at_once(undisturbed.folder, lake, **services.variables)
        assert list(results_by_run(lake).values()) == [undisturbed.results] * 4
    assert seen and all(run == undisturbed.results for run in seen)


@slow
def test_a_scheduler_that_dies_in_mid_run_is_named(undisturbed, tmp_path):
    lake = tmp_path / "lake"
    with running(undisturbed.folder, "--workers", "1", "--lake", str(lake)) as process:
        reach(process, REFITTING)
        next(one for one in process.children() if "dask_process" in str(one.cmdline())).kill()
        said = process.communicate(timeout=120)[1]
    assert process.returncode == 2 and "Traceback" not in said, said
    assert "The Dask scheduler at tcp://127.0.0.1" in said
    assert results_by_run(lake_at(lake)) == {}


def test_faults_that_may_pass_are_retried_and_bad_data_are_not():
    assert may_pass(UnreachableError()) and may_pass(StorageError()) and may_pass(TimeoutError())
    assert not any(map(may_pass, [refusal("a.csv", "Mend it."), InputError(), KeyError()]))
