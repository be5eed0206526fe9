"""What a crash, a full disk or a lost worker does to a run. `make faults` runs the slow ones."""

import shutil
import subprocess
import sys
import time
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from types import SimpleNamespace

import psutil
import pytest

from otolith.flows.tasks import may_pass
from otolith.schemas.errors import InputError, UnreachableError
from otolith.warehouse.lake import lake_at
from otolith.warehouse.lake.location import StorageError
from otolith.warehouse.reading.problems import refusal
from tests.deploy.services import local_services
from tests.flows.in_process import shared_servers
from tests.flows.support import (
    COMMAND,
    QUICK,
    assessed,
    environment,
    eventually,
    is_alive,
    otolith,
    results_by_run,
    starter,
)

slow = pytest.mark.slow_fault
RUN = ["run", "stock", "--replicates", "1500"]
LOADING, REFITTING, STORING = "Loading the lake", "Refitting the replicates", "Storing the results"
REPORTING = "Writing the report"


@contextmanager
def running(folder, *options, **variables):
    command, settings = [*COMMAND, *RUN, *options], environment(TMPDIR=folder, **variables)
    pipes = {"stdout": subprocess.DEVNULL, "stderr": subprocess.PIPE, "text": True}
    with psutil.Popen(command, cwd=folder, env=settings, **pipes) as process:
        try:
            yield process
        finally:
            if process.poll() is None:
                process.kill()


def reach(process, step):
    """Gives what the run has said by then."""
    said = ""
    for line in process.stderr:
        said += line
        if line.startswith(step):
            return said
    pytest.fail(f"The run never got to {step}. {said}")


@pytest.fixture(scope="module")
def undisturbed(tmp_path_factory):
    """A run's results, and when each of its steps began."""
    folder = tmp_path_factory.mktemp("undisturbed")
    starter(folder / "stock", QUICK)
    with running(folder, "--workers", "1") as process:
        steps = [(line.rstrip(".\n"), time.monotonic()) for line in process.stderr if "..." in line]
        steps.append(("The end", time.monotonic()))
        assert process.wait() == 0
    (results,) = results_by_run(lake_at(folder / "lake")).values()
    steps = [step for step in steps if not step[0].endswith(" s)")]
    return SimpleNamespace(folder=folder, results=results, steps=steps)


def moment(steps, name, share):
    """The step under way, and the seconds into it, at a share of one step or of the whole run."""
    names, times = zip(*steps, strict=True)
    first = names.index(name) if name else 0
    then = times[first] + share * (times[first + 1 if name else -1] - times[first])
    step, began = [step for step in steps if step[1] <= then][-1]
    return step, then - began


def runs_left_by_a_kill(folder):
    """The lake must also open, and take the next run."""
    lake = lake_at(folder / "lake")
    results, store = assessed(lake, folder / "stock")
    next_run = store(results)
    runs = results_by_run(lake)
    assert "fits" in runs.pop(next_run)
    return list(runs.values())


@pytest.mark.system
@pytest.mark.parametrize(("when", "is_stored"), [("before", False), ("after", True)])
def test_a_run_killed_beside_its_commit_is_lost_whole_before_it_and_kept_whole_after(
    undisturbed, tmp_path, when, is_stored
):
    starter(tmp_path / "stock", QUICK)
    command = [sys.executable, Path(__file__).with_name("dying.py"), when, *RUN]
    variables = environment(TMPDIR=tmp_path, **shared_servers())
    done = subprocess.run(command, cwd=tmp_path, env=variables, capture_output=True, text=True)
    assert done.returncode and done.stdout == f"Killed {when} the commit.\n", done.stderr
    assert list(tmp_path.glob("lake/parquet/results/**/*.parquet"))
    assert runs_left_by_a_kill(tmp_path) == [undisturbed.results] * is_stored


KILLS = [
    *((None, (n + 0.5) / 20) for n in range(20)),
    *((step, n / 8) for step in (LOADING, STORING) for n in (3, 5, 6, 7)),
]


@slow
@pytest.mark.parametrize(("step", "share"), KILLS)
def test_after_a_kill_the_lake_opens_has_no_partial_run_and_takes_the_next(
    undisturbed, tmp_path, step, share
):
    starter(tmp_path / "stock", QUICK)
    step, seconds = moment(undisturbed.steps, step, share)
    with running(tmp_path, "--workers", "1") as process:
        said = reach(process, step)
        time.sleep(seconds)
        family = process.children(recursive=True)
        process.kill()
        said += process.stderr.read()
    eventually(lambda: not any(map(is_alive, family)), seconds=60)
    runs = runs_left_by_a_kill(tmp_path)
    if REPORTING in said:
        assert runs == [undisturbed.results]
    elif STORING in said:  # Its last words do not tell on which side of the commit it died.
        assert runs in ([], [undisturbed.results])
    else:
        assert runs == []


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
@pytest.mark.parametrize("free_kb", [0, 64, 256, 1024, 1536])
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
