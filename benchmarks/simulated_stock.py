"""The simulated example over many seeds: its inputs and fit against the truth, and its warnings.

python -m benchmarks.simulated_stock [--seeds 20]
"""

import argparse
from collections import Counter, defaultdict
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np

from benchmarks.timing import markdown_row, markdown_table
from otolith.examples.simulated import write_simulated
from otolith.warehouse.checks.findings import findings_of
from tests.examples.simulated.comparison import Comparison

NORMAL_90 = 1.645


def print_errors(errors: dict[str, list[Any]], covered: dict[str, list[Any]]) -> None:
    """Seeds are independent and years need not be, so the standard error is that of the seeds."""
    print(markdown_table("", "Mean error", "Its standard error", "RMS error", "90% limits cover"))
    for name, by_seed in errors.items():
        means = np.array([np.mean(each) for each in by_seed])
        spread = np.sqrt(np.mean(np.hstack(by_seed) ** 2))
        coverage = f"{np.mean(np.hstack(covered[name])):.0%}" if name in covered else ""
        error = means.std(ddof=1) / np.sqrt(means.size)
        print(markdown_row(name, f"{means.mean():+.1%}", f"{error:.1%}", f"{spread:.1%}", coverage))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=20)
    seeds = range(1, parser.parse_args().seeds + 1)
    errors, covered = defaultdict(list), defaultdict(list)
    warnings: Counter[str] = Counter()
    converged = 0
    for seed in seeds:
        with TemporaryDirectory() as folder:
            write_simulated(Path(folder), seed=seed)
            one = Comparison(Path(folder))
            series = {" ".join(key): rows for key, rows in one.series().items()}
            for name, (found, true, cv) in (series | {"SSB, all years": one.spawners()}).items():
                errors[name].append(found / true - 1)
                covered[name].append(abs(np.log(found / true)) <= NORMAL_90 * cv)
            for (fleet, measure), each in one.composition_errors().items():
                errors[f"{fleet} mean {measure}"].append(each)
            for name, error in one.benchmark_errors().items():
                errors[name].append(error)
        converged += one.fit.converged
        found = findings_of(one.data_tables["warnings"].to_pylist())
        warnings.update(f"{each.check} in {each.subject}" for each in found)
    print_errors(errors, covered)
    print(f"\n{converged} of {len(seeds)} fits converged. Warnings: {dict(warnings) or 'none'}.")


if __name__ == "__main__":
    main()
