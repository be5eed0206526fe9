"""Bias, coverage and the scorecard's marks, over data sets whose truth is known.

python -m benchmarks.simulation_study [--data-sets 500] [--workers N]
"""

import argparse
from concurrent.futures import Executor, ProcessPoolExecutor
from functools import partial

import numpy as np

from benchmarks.timing import markdown_row, markdown_table
from tests.assess.diagnostics.study import marks, recover
from tests.truth.operating_model import FAULTS

LARGEST_BIAS = 0.03
COVERAGE = (0.85, 0.95)
MOST_FALSE_ALARMS = 0.10
FEWEST_FLAGGED = 0.80


def report_recovery(pool: Executor, seeds: range) -> bool:
    """Prints the clean stock's bias and coverage, and says whether they meet their targets."""
    fits = list(pool.map(recover, seeds, chunksize=10))
    bias = np.median([one.relative_error for one in fits], axis=0)
    shares = np.mean([one.hessian_covers for one in fits], axis=0)

    print(f"{sum(one.converged for one in fits)} of {len(fits)} fits converged.\n")
    print(markdown_table("Last year", "SSB", "F"))
    print(markdown_row("Median relative error", *(f"{one:+.1%}" for one in bias)))
    label = "90% intervals from the Hessian that hold the truth"
    print(markdown_row(label, *(f"{one:.1%}" for one in shares)), flush=True)
    is_covered = COVERAGE[0] <= shares.min() and shares.max() <= COVERAGE[1]
    return bool(is_covered and abs(bias).max() <= LARGEST_BIAS)


def report_marks(pool: Executor, clean_seeds: range, faulty_seeds: range) -> bool:
    """Prints how each check marks each stock, and says whether the scorecard tells them apart."""
    cards = {
        fault or "clean": list(
            pool.map(partial(marks, fault=fault), faulty_seeds if fault else clean_seeds)
        )
        for fault in (None, *FAULTS)
    }

    def percent(stock: str, test: str, mark: str) -> str:
        return f"{100 * np.mean([card.get(test) == mark for card in cards[stock]]):.0f}"

    print("\nPercent of data sets that fail (and that get a caution).\n")
    print(
        markdown_table("Diagnostic", *(f"{stock}, {len(of)} sets" for stock, of in cards.items()))
    )
    for test in cards["clean"][0]:
        cells = (f"{percent(one, test, 'fail')} ({percent(one, test, 'caution')})" for one in cards)
        print(markdown_row(f"`{test}`", *cells))
    flagged = [np.mean(["fail" in card.values() for card in of]) for of in cards.values()]
    print(markdown_row("**Any diagnostic fails**", *(f"**{100 * one:.1f}**" for one in flagged)))
    return bool(flagged[0] <= MOST_FALSE_ALARMS and min(flagged[1:]) >= FEWEST_FLAGGED)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data-sets", type=int, default=500, help="of the clean stock")
    parser.add_argument("--marked-sets", type=int, default=200, help="of those, to diagnose")
    parser.add_argument("--faulty-sets", type=int, default=50, help="with each fault")
    parser.add_argument("--workers", type=int, help="processes; one a core if left out")
    options = parser.parse_args()
    clean_seeds, faulty_seeds = range(1, options.data_sets + 1), range(1, options.faulty_sets + 1)
    with ProcessPoolExecutor(options.workers) as pool:
        is_recovered = report_recovery(pool, clean_seeds)
        is_told_apart = report_marks(pool, clean_seeds[: options.marked_sets], faulty_seeds)
    if not (is_recovered and is_told_apart):
        raise SystemExit("A figure is outside its target.")


if __name__ == "__main__":
    main()
