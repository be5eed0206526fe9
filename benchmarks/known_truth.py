"""Estimates, intervals and catch advice against known truth, on the stock file's defaults.

python -m benchmarks.known_truth [--stocks 2000] [--method sedar] [--workers N]
"""

import argparse
from concurrent.futures import Executor, ProcessPoolExecutor
from functools import partial

import numpy as np

from benchmarks.timing import markdown_row, markdown_table
from tests.truth.comparison_study import data_sets, error_over_bams, recover
from tests.truth.coverage import P_STAR, WORLDS, judge

MOST_OF_BAMS_ERROR = 1.15
COVERAGE = (0.86, 0.94)
RISK = (0.26, 0.34)
# The risk's Monte Carlo error is then one point, a quarter of the way to either limit.
STOCKS = 2000


def report_comparison(pool: Executor) -> bool:
    """Prints the error on NOAA's simulated stocks, and says whether it meets its target."""
    print(markdown_table("Format", "Converged", "Mean error", "Over BAM's", "Off by over 30%"))
    for number in (1, 2):
        fit = partial(recover, changes={"format": number})
        results = list(pool.map(fit, *zip(*data_sets(), strict=True), chunksize=10))
        errors, converged = (
            abs(np.array([one.error for one in results])),
            [one.converged for one in results],
        )
        figures = f"{errors.mean():.1%}", f"{error_over_bams(results):.2f}", (errors > 0.3).sum()
        print(markdown_row(number, f"{sum(converged)} of {len(results)}", *figures), flush=True)
    return all(converged) and error_over_bams(results) <= MOST_OF_BAMS_ERROR


def report_coverage(pool: Executor, options: argparse.Namespace) -> bool:
    """Prints each world's coverage and true risk, and says whether all meet their targets."""
    given = {"ensemble.method": options.method, "ensemble.replicates": options.replicates}
    changes = {path: value for path, value in given.items() if value}
    headings = "Converged", "Covers SSB", "Covers F/Fmsy", f"P* {P_STAR} overfishes", "Is warned of"
    print("\n" + markdown_table("Stocks", *headings))
    is_met = True
    for name in options.worlds:
        work = partial(judge, world=WORLDS[name], changes=changes)
        shares = np.mean(list(pool.map(work, range(1, options.stocks + 1), chunksize=5)), axis=0)
        print(markdown_row(name, *(f"{share:.1%}" for share in shares)), flush=True)
        is_met &= all(COVERAGE[0] <= share <= COVERAGE[1] for share in shares[1:3])
        is_met &= RISK[0] <= shares[3] <= RISK[1]
    return is_met


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--stocks", type=int, default=STOCKS, help="simulated in each world")
    parser.add_argument("--worlds", nargs="+", choices=WORLDS, default=list(WORLDS))
    parser.add_argument("--method", help="of the ensemble, in place of the default")
    parser.add_argument("--replicates", type=int, help="in place of the default")
    parser.add_argument("--workers", type=int, help="processes; one a core if left out")
    options = parser.parse_args()
    with ProcessPoolExecutor(options.workers) as pool:
        verdicts = report_comparison(pool), report_coverage(pool, options)
    if not all(verdicts):
        raise SystemExit("A figure is outside its target.")


if __name__ == "__main__":
    main()
