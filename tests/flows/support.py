"""The command as a user runs it, and stocks and runs to try it on."""

import json
import os
import subprocess
import sys
import time
from contextlib import suppress

import psutil

from otolith.assess.diagnostics.retrospective import attempt_peel, retrospective_diagnostics
from otolith.assess.inference import fit_model, fit_tables
from otolith.assess.inference.ensemble.refitting import Ensemble
from otolith.assess.model import build_model
from otolith.assess.results import combine
from otolith.examples.folders import create_stock_folder
from otolith.flows.assessment.record import Run
from otolith.stock_file import read_stock_file
from otolith.warehouse.intake.deliveries import find_deliveries
from otolith.warehouse.lake import load_stock, querying

COMMAND = [sys.executable, "-m", "otolith"]

# Rounding error in so large a term keeps the gradient far from zero.
NO_OPTIMUM = {"  trawl_survey:": "  trawl_survey:\n    index: {weight: 1.0e+14}"}
QUICK = {
    "  replicates: 1000": "  replicates: 20\n  scouts: 0\n  cold_starts: 0",
    "msst: 0.75": "simulated_msy: {populations: 0}\nretrospective: {peels: 1}\ndiagnostics: false\n"
    "projections: {paths: 200, standard: [acceptable_catch]}",
}
# No test may reach the lake or the servers of whoever runs it.
USERS_OWN = ("PREFECT_", "AWS_", "PG", "DASK_", "OTOLITH_LAKE", "OTOLITH_SCHEDULER")


def environment(**changes):
    kept = {name: value for name, value in os.environ.items() if not name.startswith(USERS_OWN)}
    return kept | {"NO_COLOR": "1"} | {name: str(value) for name, value in changes.items()}


def otolith(*arguments, cwd, status=0, encoding="utf-8", **variables):
    done = subprocess.run(
        [*COMMAND, *map(str, arguments)],
        cwd=cwd,
        env=environment(PYTHONIOENCODING=encoding, **variables),
        capture_output=True,
        encoding=encoding,
        timeout=600,
    )
    assert done.returncode == status, done.stderr
    assert "Traceback" not in done.stderr
    return done


def is_alive(process):
    with suppress(psutil.NoSuchProcess):
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    return False


def eventually(find, seconds=300):
    """What `find` returns, once that is anything."""
    deadline = time.monotonic() + seconds
    while not (found := find()):
        assert time.monotonic() < deadline, "It never happened."
        time.sleep(0.5)
    return found


def results_by_run(lake):
    """For each run that any table names: the size and checksum of its part of each table."""
    found = {}
    with querying(lake) as reader:
        for table in reader.tables("results"):
            columns = [f'"{name}"' for name in reader.columns("results", table) if name != "run_id"]
            content = "0" if table == "runs" else f"hash({', '.join(columns)})"
            sql = f"SELECT run_id, count(*), sum({content})::text FROM results.{table} GROUP BY 1"
            for run_id, *digest in zip(*reader.query(sql).to_pydict().values(), strict=True):
                found.setdefault(run_id, {})[table] = digest
    return found


def strict_json(text):
    def refuse(constant):
        raise AssertionError(f"{constant} is not JSON")

    return json.loads(text, parse_constant=refuse)


def starter(folder, replacements=None):
    """The starter stock, with some text replaced in all its files."""
    create_stock_folder(folder)
    files = [folder / "stock.yaml", *folder.glob("data/*.csv")]
    for old, new in (replacements or {}).items():
        texts = {file: file.read_text(encoding="utf-8") for file in files}
        assert any(old in text for text in texts.values())
        for file, text in texts.items():
            file.write_text(text.replace(old, new), encoding="utf-8")
    return folder


def assessed(lake, folder, replicates=0, peels=0):
    """A run's results without Prefect or Dask, and a function that stores such results."""
    stock_file = read_stock_file(folder)
    loaded = load_stock(lake, stock_file, find_deliveries(stock_file))
    fit = fit_model(build_model(stock_file.stock, loaded.inputs))
    parts = [loaded.data_tables, fit_tables(fit)]
    if replicates:
        parts.append(Ensemble(fit, 1).tables(range(1, replicates + 1)))
    if peels:
        peeled = combine(attempt_peel(fit, loaded.inputs, n + 1)[1] for n in range(peels))
        parts += [peeled, retrospective_diagnostics(fit, peeled)]

    def store(results):
        run = Run(stock_file, flow_run_id=None)
        run.store(lake, loaded.snapshot, {name: rows.to_reader() for name, rows in results.items()})
        return run.id

    return combine(parts), store
