"""Whether `otolith fit` finds the best optimum, on altered data of BAM's ten stocks.

    python -m benchmarks.best_optimum [EXECUTABLES] [--data-sets 20] [--keep FOLDER]

The best is the lowest objective of BAM's estimates, if there are executables, and of searches from
jittered starts. BAM's estimates are put into Otolith's model, so no constant differs.
"""

import argparse
import json
import math
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from typing import NamedTuple

from benchmarks.peer import BamFit, executable, run_bam
from benchmarks.timing import markdown_row, markdown_table
from otolith.assess.compiled import one_blas_thread
from otolith.assess.diagnostics.jitter import jitter_tables
from otolith.assess.inference import Fit, fit_model
from otolith.assess.inference.fit import fit_from_start
from otolith.assess.model import evaluate_model
from otolith.exchange.bam import shipped_wirings
from otolith.exchange.bam.files.dat import write_dat
from otolith.schemas.stock.diagnostics import Jitter
from tests.bam.altered import altered_data
from tests.bam.stocks import load

SAME_OBJECTIVE = 0.01
JITTERED_STARTS = 50
LEAST_SHARE = 0.99
# The search was designed on data sets with lower numbers.
FIRST_UNSEEN = 201


class Gaps(NamedTuple):
    """How far above the best objective each one ends."""

    fit: float
    one_search: float
    bam: float
    # The time of `fit`, over that of one search.
    cost: float


def jittered_best(first: Fit, kept: Path) -> float:
    if not kept.exists():
        with one_blas_thread():
            starts = range(1, JITTERED_STARTS + 1)
            fits = [jitter_tables(first, Jitter().spread, 1, one)["fits"] for one in starts]
        kept.write_text(json.dumps([one["objective"][0].as_py() for one in fits]))
    return min(one for one in json.loads(kept.read_text()) if one is not None)


def bams_objective(name: str, program: Path, folder: Path, scratch: Path) -> float:
    if not (bam := BamFit(folder)).finished:
        run_bam(program, folder)
    if not bam.finished:
        return math.inf
    model = load(name, scratch / "bam", folder / "bam.dat", par=folder / "bam.par").model
    return evaluate_model(model).objective


def gaps_of(number: int, name: str, executables: Path | None, keep: Path) -> Gaps:
    folder = keep / name / str(number)
    if not folder.exists():
        folder.mkdir(parents=True)
        write_dat(altered_data(name, number), folder / "bam.dat")
    with tempfile.TemporaryDirectory() as scratch:
        model, bam = load(name, Path(scratch) / "stock", folder / "bam.dat").model, math.inf
        if executables:
            bam = bams_objective(name, executable(executables, name), folder, Path(scratch))
    fit_from_start(model)  # So that neither is timed with loading the compiled code.
    started, first = time.process_time(), fit_from_start(model)
    between, fit = time.process_time(), fit_model(model)
    cost = (time.process_time() - between) / (between - started)
    best = min(jittered_best(first, folder / "jittered.json"), bam, fit.objective)
    return Gaps(fit.objective - best, first.objective - best, bam - best, cost)


def row_of(name: str, results: list[Gaps]) -> str:
    *gaps, costs = zip(*results, strict=True)
    found = (sum(gap <= SAME_OBJECTIVE for gap in each) for each in gaps)
    cost = sum(costs) / len(costs)
    return markdown_row(name, len(results), *found, f"{max(gaps[0]):.3f}", f"{cost:.1f}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("executables", type=Path, nargs="?", help="a folder with <stock>/bam")
    parser.add_argument("--data-sets", type=int, default=20, help="of each stock")
    parser.add_argument("--first", type=int, default=FIRST_UNSEEN, help="the number of the first")
    parser.add_argument("--keep", type=Path, help="keep BAM's and the jittered fits here, to reuse")
    parser.add_argument("--stocks", nargs="+", default=shipped_wirings())
    parser.add_argument("--workers", type=int, help="processes; one a core if left out")
    options = parser.parse_args()

    found = "`fit` finds the best", "One search does", "BAM does"
    print(markdown_table("Stock", "Data sets", *found, "Largest gap of `fit`", "Its time over one"))
    results, numbers = [], range(options.first, options.first + options.data_sets)
    with tempfile.TemporaryDirectory() as scratch, ProcessPoolExecutor(options.workers) as pool:
        for name in options.stocks:
            keep = options.keep or Path(scratch)
            work = partial(gaps_of, name=name, executables=options.executables, keep=keep)
            results += (own := list(pool.map(work, numbers)))
            print(row_of(name, own), flush=True)
    print(row_of("**All**", results))
    if sum(one.fit <= SAME_OBJECTIVE for one in results) < LEAST_SHARE * len(results):
        raise SystemExit(f"Under {LEAST_SHARE:.0%} of the fits found the best optimum.")


if __name__ == "__main__":
    main()
