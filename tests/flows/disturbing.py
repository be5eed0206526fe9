"""A run that a test can disturb at a chosen step, and one left alone to compare it with."""

import subprocess
import time
from contextlib import contextmanager
from types import SimpleNamespace

import psutil
import pytest

from otolith.warehouse.lake import lake_at
from tests.flows.support import (
    COMMAND,
    QUICK,
    environment,
    results_by_run,
    starter,
)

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


def undisturbed_run(folder):
    """A run's results, and when each of its steps began."""
    starter(folder / "stock", QUICK)
    with running(folder, "--workers", "1") as process:
        steps = [(line.rstrip(".\n"), time.monotonic()) for line in process.stderr if "..." in line]
        steps.append(("The end", time.monotonic()))
        assert process.wait() == 0
    (results,) = results_by_run(lake_at(folder / "lake")).values()
    steps = [step for step in steps if not step[0].endswith(" s)")]
    return SimpleNamespace(folder=folder, results=results, steps=steps)
