"""The time and memory in which simulated records become a model's inputs.

    python -m benchmarks.records [--records 1000000 10000000]

Otolith's part is all that a first run does before it fits: it reads and validates the files,
applies the rules and checks, and stores records and inputs in the lake. Its peer is DuckDB copying
the same CSV files to Parquet. Each runs in a new process, and is timed once its imports are done.
"""

import argparse
import multiprocessing
import tempfile
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import duckdb
import psutil

from benchmarks.timing import markdown_row, markdown_table
from otolith.warehouse.deliveries import find_deliveries
from otolith.warehouse.lake import Lake, load_stock
from otolith.warehouse.simulation.example import write_simulated
from otolith.warehouse.simulation.sizes import Size
from otolith.warehouse.stock_file import read_stock_file
from otolith.warehouse.validation import suites, validate_deliveries

SECONDS_BETWEEN_SAMPLES = 0.02
_SLOW_IMPORTS = (suites,)


class Cost(NamedTuple):
    seconds: float
    cpu_seconds: float
    peak_gb: float


def to_inputs(folder: Path) -> None:
    stock_file = read_stock_file(folder)
    deliveries = find_deliveries(stock_file)
    validate_deliveries(deliveries)
    load_stock(Lake.at(folder / "lake"), stock_file, deliveries)


def to_parquet(folder: Path) -> None:
    with duckdb.connect() as connection:
        connection.execute("SET enable_progress_bar = false")
        for file in (folder / "data").glob("*.csv"):
            if file.stem != "mrip_query":  # DuckDB cannot read its preamble. It has 96 records.
                records = connection.read_csv(str(file), skiprows=1)
                records.write_parquet(str(folder / f"{file.stem}.parquet"))


def _timed(work: Callable[[Path], None], folder: Path) -> tuple[float, float]:
    started, started_cpu = time.perf_counter(), time.process_time()
    work(folder)
    return time.perf_counter() - started, time.process_time() - started_cpu


def cost(work: Callable[[Path], None], folder: Path) -> Cost:
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        (worker,) = multiprocessing.active_children()
        result, peak_bytes = pool.apply_async(_timed, (work, folder)), 0
        while not result.ready():
            with suppress(psutil.Error):
                peak_bytes = max(peak_bytes, psutil.Process(worker.pid).memory_info().rss)
            result.wait(SECONDS_BETWEEN_SAMPLES)
        return Cost(*result.get(), peak_bytes / 1e9)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--records", type=int, nargs="+", default=[1_000_000, 10_000_000])
    headings = "CSV, MB", "Otolith, s", "DuckDB, s", "Ratio", "Ratio in CPU time", "Peak GB"
    sizes, seconds = parser.parse_args().records, []
    print(markdown_table("Records", *headings, "Time over the first row's"))
    for size in sizes:
        with tempfile.TemporaryDirectory() as scratch:
            folder = Path(scratch)
            records = sum(write_simulated(folder, Size.of_records(size)).values())
            megabytes = sum(file.stat().st_size for file in (folder / "data").iterdir()) / 1e6
            peer, ours = cost(to_parquet, folder), cost(to_inputs, folder)
        seconds.append(ours.seconds)
        ratios = ours.seconds / peer.seconds, ours.cpu_seconds / peer.cpu_seconds
        figures = (f"{each:.1f}" for each in (ours.seconds, peer.seconds, *ratios))
        growth = f"{ours.seconds / seconds[0]:.1f}"
        row = f"{records:,}", f"{megabytes:,.0f}", *figures, f"{ours.peak_gb:.2f}", growth
        print(markdown_row(*row), flush=True)


if __name__ == "__main__":
    main()
