"""Whether a query for one run slows down as the lake fills.

    python -m benchmarks.many_runs [--runs 200]

Each run is the starter stock's, with 1,000 replicates. The times include opening the lake.
"""

import argparse
import shutil
import statistics
import tempfile
import time
from datetime import timedelta
from pathlib import Path

from benchmarks.timing import markdown_row, markdown_table
from otolith.warehouse.lake import Lake, lake_at, query
from otolith.warehouse.lake.compaction import compact_lake
from tests.flows.support import assessed, starter

QUERIES = {
    "The ensemble's SSB by year": """
        SELECT year, quantile_cont(ssb, [0.05, 0.5, 0.95]) FROM results.timeseries
        WHERE run_id = ? AND analysis = 'ensemble' GROUP BY year""",
    "The view of status": "FROM results.status WHERE run_id = ?",
}
REPEATS = 15


def seconds_of(lake: Lake, sql: str, run_id: str) -> float:
    started = time.perf_counter()
    if not query(lake, sql, [run_id]).num_rows:
        raise SystemExit(f"{lake} has no rows of {run_id}.")
    return time.perf_counter() - started


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=200)
    runs = parser.parse_args().runs
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        many = lake_at(folder / "many")
        results, store = assessed(many, starter(folder / "stock"), replicates=1000)
        ids = [store(results)]
        one = lake_at(shutil.copytree(folder / "many", folder / "one"))
        ids += [store(results) for _ in range(runs - 1)]
        compacted = lake_at(shutil.copytree(folder / "many", folder / "compacted"))
        compact_lake(compacted, keep=timedelta(0))
        cases = (one, ids[0]), (many, ids[runs // 2]), (compacted, ids[runs // 2])
        print(markdown_table("Query", "One run, ms", f"{runs} runs, ratio", "Compacted, ratio"))
        for name, sql in QUERIES.items():
            rounds = [[seconds_of(lake, sql, run) for lake, run in cases] for _ in range(REPEATS)]
            alone, *others = (statistics.median(times) for times in zip(*rounds, strict=True))
            print(markdown_row(name, f"{alone * 1000:.0f}", *(f"{t / alone:.2f}" for t in others)))


if __name__ == "__main__":
    main()
