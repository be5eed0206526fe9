"""The tasks of a run as a real Prefect server records them, and what a fault makes them repeat."""

import os
import pickle
import subprocess
import sys
from types import SimpleNamespace

import pytest

from otolith.warehouse.lake import lake_at
from tests.flows.support import QUICK, environment, results_by_run, starter

pytestmark = pytest.mark.system

STORING, REFITTING = "Storing the results", "Refitting the replicates"


@pytest.fixture(scope="module")
def runs(tmp_path_factory):
    """A refresh that nothing disturbs, and then two runs of its stock that meet faults.

    Prefect reads its settings on import, so they have a process of their own.
    """
    folder = tmp_path_factory.mktemp("tasks")
    stock = starter(folder / "stocks/north", QUICK)
    delivery = folder / "inbox/landings/south/{new}.csv"
    delivery.parent.mkdir(parents=True)
    delivery.write_text("year,fleet,landings,unit\n2020,boats,100,lb_whole\n")
    os.utime(delivery, (1e9, 1e9))
    command = [sys.executable, "-m", "tests.flows.disturbed_runs", folder, stock]
    done = subprocess.run(command, env=environment(), capture_output=True, text=True, timeout=900)
    assert done.returncode == 0, done.stderr
    seen = pickle.loads((folder / "seen.pickle").read_bytes())
    return SimpleNamespace(**seen, stored=results_by_run(lake_at(folder / "lake")))


def test_prefect_records_which_task_takes_the_results_of_which(runs):
    waiting, data, rules = "Waiting for Dask", "Validating the data", "Applying the rules"
    model, lake, fit = "Checking the model", "Loading the lake", "Fitting the base model"
    plan, run = "Planning the diagnostics", "Running the diagnostics"
    best, mark = "Choosing the best optimum", "Marking the diagnostics"
    estimates, base = "Tabulating the estimated inputs", "Examining the base fit"
    benchmarks, advice = "Finding the benchmarks", "Projecting the stock"
    assert runs.undisturbed.upstream == {
        waiting: set(),
        data: set(),
        rules: {data},
        model: {data, rules},
        lake: {data, rules, model},
        estimates: {lake},
        fit: {lake},
        plan: {lake, fit},
        run: {plan, waiting},
        best: {fit, run},
        mark: {plan, run},
        base: {lake, best},
        benchmarks: {best},
        REFITTING: {lake, best, waiting},
        advice: {best, REFITTING},
        STORING: {lake, estimates, mark, base, benchmarks, REFITTING, advice},
        "Writing the report": {STORING},
    }
    assert set(runs.undisturbed.attempts.values()) == {1}


def test_a_refresh_leads_from_each_delivery_to_the_stocks_run(runs):
    reading, looking = "Reading landings/south/{new}.csv", "Looking for changes in north"
    assert runs.refresh.upstream == {
        "Opening the lake": set(),
        reading: {"Opening the lake"},
        looking: {reading},
        "assess": {looking},
    }


def test_faults_in_and_after_the_commit_repeat_no_refit_and_store_one_whole_run(runs):
    run = runs.failing_store
    assert {name: count for name, count in run.attempts.items() if count != 1} == {STORING: 3}
    assert run.batches == runs.undisturbed.batches > 0
    assert len(runs.stored) == 3
    assert runs.stored[run.id] == runs.stored[runs.undisturbed.id]


def test_a_scheduler_lost_among_the_refits_repeats_only_them_and_no_row(runs):
    run = runs.lost_scheduler
    assert {name: count for name, count in run.attempts.items() if count != 1} == {REFITTING: 2}
    assert run.batches > runs.undisturbed.batches
    assert runs.stored[run.id] == runs.stored[runs.undisturbed.id]
