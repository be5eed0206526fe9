"""The time and memory in which simulated records become a model's inputs.

    python -m benchmarks.records [--records 1000000 10000000] [--mix all commercial]

Otolith's part is all that a first run does before it fits: it reads and validates the files,
applies the rules and checks, and stores records and inputs in the lake. Its peer is DuckDB copying
the same CSV files to Parquet. Each runs in a new process, and is timed once its imports are done.

The mix `all` is the simulated example, in which over half the records are the stock's measured
fish. `commercial` is its dealers' records and logbooks alone.
"""

import argparse
import multiprocessing
import shutil
import tempfile
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import duckdb
import numpy as np
import psutil
import yaml

from benchmarks.timing import markdown_row, markdown_table
from otolith.examples.simulated.commercial import write_commercial
from otolith.examples.simulated.example import write_simulated
from otolith.examples.simulated.fish import Year
from otolith.examples.simulated.population import simulate_population
from otolith.examples.simulated.sizes import EXAMPLE, Size
from otolith.examples.simulated.writing import Files
from otolith.stock_file import read_stock_file
from otolith.warehouse.checks import check_deliveries
from otolith.warehouse.checks import suite_runner as validator
from otolith.warehouse.intake.deliveries import find_deliveries
from otolith.warehouse.lake import lake_at, load_stock

SECONDS_BETWEEN_SAMPLES = 0.02
COMMERCIAL_RECORDS_OF_THE_EXAMPLE = 51_200
_SLOW_IMPORTS = (validator,)


def write_all(folder: Path, records: int) -> int:
    return sum(write_simulated(folder, Size.of_records(records)).values())


def write_commercial_only(folder: Path, records: int) -> int:
    write_simulated(folder)
    shutil.rmtree(folder / "data")
    size = Size(EXAMPLE.years, records / COMMERCIAL_RECORDS_OF_THE_EXAMPLE)
    generator, files = np.random.default_rng(1), Files(folder / "data", 1)
    population = simulate_population(size.years, generator)
    for place in range(size.years):
        write_commercial(Year(population, place, size, generator), files)
    stock = yaml.safe_load((folder / "stock.yaml").read_text(encoding="utf-8"))
    stock["data"] = {name: stock["data"][name] for name in files.records}
    stock["fleets"] = {name: stock["fleets"][name] for name in ("handline", "longline")}
    kept = ("species", "states", "coast", "commercial")
    stock["records"] = {key: stock["records"][key] for key in kept}
    del stock["surveys"]
    (folder / "stock.yaml").write_text(yaml.safe_dump(stock), encoding="utf-8")
    return sum(files.records.values())


MIXES = {"all": write_all, "commercial": write_commercial_only}


class Cost(NamedTuple):
    seconds: float
    cpu_seconds: float
    peak_gb: float


def to_inputs(folder: Path) -> None:
    stock_file = read_stock_file(folder)
    deliveries = find_deliveries(stock_file)
    validations = check_deliveries(deliveries)
    load_stock(lake_at(folder / "lake"), stock_file, deliveries, validations=validations)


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
        pool.close()
        pool.join()
        return Cost(*result.get(), peak_bytes / 1e9)


def compare(mix: str, sizes: list[int]) -> None:
    seconds = []
    for size in sizes:
        with tempfile.TemporaryDirectory() as scratch:
            folder = Path(scratch)
            records = MIXES[mix](folder, size)
            megabytes = sum(file.stat().st_size for file in (folder / "data").iterdir()) / 1e6
            peer, ours = cost(to_parquet, folder), cost(to_inputs, folder)
        seconds.append(ours.seconds)
        ratios = ours.seconds / peer.seconds, ours.cpu_seconds / peer.cpu_seconds
        times = (ours.seconds, peer.seconds, *ratios, ours.seconds / seconds[0])
        figures = *(f"{each:.1f}" for each in times), f"{ours.peak_gb:.2f}"
        print(markdown_row(mix, f"{records:,}", f"{megabytes:,.0f}", *figures), flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--records", type=int, nargs="+", default=[1_000_000, 10_000_000])
    parser.add_argument("--mix", choices=MIXES, nargs="+", default=[*MIXES])
    options = parser.parse_args()
    times = "Otolith, s", "DuckDB, s", "Ratio", "Ratio in CPU time", "Over the smallest"
    print(markdown_table("Mix", "Records", "CSV, MB", *times, "Peak GB"))
    for mix in options.mix:
        compare(mix, sorted(options.records))


if __name__ == "__main__":
    main()
