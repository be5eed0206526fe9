"""How a run scales with workers and replicates, and what starting up costs.

    python -m benchmarks.scaling [--install]

It uses the gag example. Run it on an otherwise idle machine with at least two cores.
"""

import argparse
import os
import statistics
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import psutil

from benchmarks.timing import markdown_row, markdown_table
from otolith.assess.inference import fit_model
from otolith.assess.inference.ensemble.refitting import Ensemble
from otolith.assess.model import build_model
from otolith.flows.fan_out import refit_replicates
from otolith.flows.services.dask_cluster import dask_cluster
from otolith.stock_file import read_stock_file
from otolith.warehouse.inputs import read_inputs
from tests.reference import CHECKOUT

GAG = CHECKOUT / "examples" / "gag"
OTOLITH = [sys.executable, "-m", "otolith"]
IMPORTS = [sys.executable, "-c", "import numba, duckdb, pyarrow"]
QUIET = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
SECONDS_BETWEEN_SAMPLES = 0.5


def wall_seconds(command: list, **options) -> float:
    started = time.perf_counter()
    subprocess.run(command, check=True, **QUIET, **options)
    return time.perf_counter() - started


def fan_out_seconds(ensemble: Ensemble, workers: int, replicates: int) -> float:
    with dask_cluster(workers) as cluster, cluster.connected() as client:
        # The first batches load the compiled code into each worker.
        list(refit_replicates(client, ensemble, 40))
        started = time.perf_counter()
        for _ in refit_replicates(client, ensemble, replicates):
            pass
        return time.perf_counter() - started


def print_workers(stock: Path, replicates: int) -> None:
    stock_file = read_stock_file(stock)
    ensemble = Ensemble(fit_model(build_model(stock_file.stock, read_inputs(stock_file))), seed=1)
    one, two = (fan_out_seconds(ensemble, workers, replicates) for workers in (1, 2))
    print(
        f"Two workers are {one / two:.2f} times as fast as one ({replicates / two:.0f} a second)."
    )


class RunCost(NamedTuple):
    seconds: float
    # The resident memory of the command and all its processes, added up.
    peak_gb: float
    # Of the command's own process: the work that more workers do not share.
    driver_cpu_seconds: float
    lake_mb: float


def run_cost(stock: Path, replicates: int, lake: Path) -> RunCost:
    options = ["--replicates", str(replicates), "--workers", "2", "--lake", lake]
    started, peak_bytes, driver_cpu_seconds = time.perf_counter(), 0, 0.0
    with psutil.Popen([*OTOLITH, "run", stock, *options], **QUIET) as process:
        while process.poll() is None:
            with suppress(psutil.NoSuchProcess):
                family = [process, *process.children(recursive=True)]
                peak_bytes = max(peak_bytes, sum(member.memory_info().rss for member in family))
                used = process.cpu_times()
                driver_cpu_seconds = used.user + used.system
            time.sleep(SECONDS_BETWEEN_SAMPLES)
    if process.returncode:
        raise SystemExit(f"The run of {stock} failed.")
    seconds = time.perf_counter() - started
    lake_bytes = sum(file.stat().st_size for file in lake.rglob("*") if file.is_file())
    return RunCost(seconds, peak_bytes / 1e9, driver_cpu_seconds, lake_bytes / 1e6)


def print_replicates(stock: Path, replicates: int, scratch: Path) -> None:
    print(markdown_table("Replicates", "Seconds", "Peak GB", "Driver's CPU, s", "Lake, MB"))
    seconds = []
    for count in (replicates, 10 * replicates):
        cost = run_cost(stock, count, scratch / str(count))
        print(markdown_row(f"{count:,}", *(f"{figure:.3g}" for figure in cost)), flush=True)
        seconds.append(cost.seconds)
    print(f"Ten times the replicates take {seconds[1] / seconds[0]:.1f} times as long.")


def print_start_up(scratch: Path, install: bool) -> None:
    fit, empty_cache = [*OTOLITH, "fit", GAG], {"OTOLITH_CACHE": str(scratch / "cache")}
    first = wall_seconds(fit, env=os.environ | empty_cache)
    pairs = [
        (wall_seconds(fit, env=os.environ | empty_cache), wall_seconds(IMPORTS)) for _ in range(7)
    ]
    later, imports = (statistics.median(times) for times in zip(*pairs, strict=True))
    print(f"`otolith fit` takes {later:.2f} s, {later / imports:.1f} times the bare imports.")
    print(f"The first compilation adds {first - later:.0f} s.")
    if install:
        subprocess.run([sys.executable, "-m", "venv", scratch / "venv"], check=True)
        python = scratch / "venv" / ("Scripts" if os.name == "nt" else "bin") / "python"
        took = wall_seconds([python, "-m", "pip", "install", "-r", CHECKOUT / "requirements.txt"])
        print(
            f"That is {(first - later) / took:.2f} of installing the dependencies ({took:.0f} s)."
        )


def main() -> None:
    parts = ["start-up", "workers", "replicates"]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--stock", type=Path, default=GAG, help="for the fan-out and the runs")
    parser.add_argument("--replicates", type=int, default=4000)
    parser.add_argument("--install", action="store_true", help="also time pip, in a new venv")
    parser.add_argument("--parts", nargs="+", choices=parts, default=parts)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        if "start-up" in options.parts:
            print_start_up(Path(scratch), options.install)
        if "workers" in options.parts:
            print_workers(options.stock, options.replicates)
        if "replicates" in options.parts:
            print_replicates(options.stock, options.replicates, Path(scratch))


if __name__ == "__main__":
    main()
