"""What is left when a run is killed. `make faults` runs the slow ones."""

import subprocess
import sys
import time
from pathlib import Path

import pytest

from otolith.warehouse.lake import lake_at
from tests.flows.disturbing import LOADING, REPORTING, RUN, STORING, reach, running, undisturbed_run
from tests.flows.in_process import shared_servers
from tests.flows.support import (
    QUICK,
    assessed,
    environment,
    eventually,
    is_alive,
    results_by_run,
    starter,
)

slow = pytest.mark.slow_fault


@pytest.fixture(scope="module")
def undisturbed(tmp_path_factory):
    return undisturbed_run(tmp_path_factory.mktemp("undisturbed"))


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


def sweeping(*values, is_sampled):
    return pytest.param(*values, marks=() if is_sampled else pytest.mark.sweep)


KILLS = [
    *(sweeping(None, (n + 0.5) / 20, is_sampled=n % 4 == 3) for n in range(20)),
    *(
        sweeping(step, n / 8, is_sampled=n in (5, 7))
        for step in (LOADING, STORING)
        for n in (3, 5, 6, 7)
    ),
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
