"""Whether fast replicates reach the optimum that BAM reaches on the same data.

    python -m benchmarks.replicates_against_bam EXECUTABLES [--replicates 20] [--keep FOLDER]

Both programs' estimates are put into one model, imported from the replicate's bam.dat, so the
objectives differ by no constant. Equal objectives with a ridge between them are two optima that
tie, and are counted apart.
"""

import argparse
import hashlib
import math
import tempfile
from dataclasses import dataclass
from pathlib import Path

from benchmarks.peer import BamFit, executable, run_bam, write_replicate
from benchmarks.timing import markdown_row, markdown_table
from otolith.assess.inference.ensemble.refitting import Ensemble
from otolith.assess.model import evaluate_model
from otolith.assess.model.solution import shared_estimates
from otolith.exchange.bam import shipped_wirings
from tests.bam.replicates import sedar_ensemble
from tests.bam.stocks import load

# Objectives this close are equal: the same tolerance as each term's against BAM.
SAME_OBJECTIVE = 0.01


@dataclass(frozen=True)
class Comparison:
    # Ours less BAM's.
    objective_gap: float
    # The objective halfway between the two sets of estimates, less the higher of theirs.
    ridge: float
    # The largest relative gap in yield, F status and SSB status. NaN if no reference F lies
    # below the highest F searched, where BAM reports the end of its grid.
    result_gap: float


def compare(name: str, ensemble: Ensemble, number: int, bam: BamFit) -> Comparison:
    with tempfile.TemporaryDirectory() as scratch:
        dat, par = bam.folder / "bam.dat", bam.folder / "bam.par"
        model = load(name, Path(scratch) / "stock", dat, par=par).model
    theirs = evaluate_model(model)
    # BAM works some fleet shares out from the resampled catches, where a stock file states them.
    shares = {path: theirs[path] for path in model.settings if path.endswith(".share")}
    ours = ensemble.refit(number, shares)
    estimates = shared_estimates(ours, model)
    gap = evaluate_model(model, estimates).objective - theirs.objective
    halfway = {path: (value + theirs.parameters[path]) / 2 for path, value in estimates.items()}
    ridge = evaluate_model(model, halfway).objective - theirs.objective - max(gap, 0)

    status = ours.status
    if status.basis == "msy":
        names = "msy.klb", "Fend.Fmsy.mean", "SSBend.SSBmsy"
    else:
        names = "L.F30.klb", "Fend.F30.mean", "SSBend.SSBF30"
    landings = status.msy if status.basis == "msy" else status.yield_spr
    values = landings, status.f_over_reference, status.ssb_over_reference
    pairs = zip(values, names, strict=True)
    return Comparison(gap, ridge, max(abs(value / bam.result(key) - 1) for value, key in pairs))


def compare_stock(name: str, program: Path, replicates: int, keep: Path) -> list[Comparison]:
    comparisons = []
    with tempfile.TemporaryDirectory() as scratch:
        loaded = load(name, Path(scratch) / "stock")
        ensemble, dat = sedar_ensemble(loaded), Path(scratch) / "bam.dat"
        for number in range(1, replicates + 1):
            write_replicate(name, loaded, ensemble, number, dat)
            bam = BamFit(keep / name / hashlib.sha256(dat.read_bytes()).hexdigest()[:16])
            if not bam.finished:
                bam.folder.mkdir(parents=True, exist_ok=True)
                (bam.folder / "bam.dat").write_bytes(dat.read_bytes())
                run_bam(program, bam.folder)
            if bam.finished:
                comparisons.append(compare(name, ensemble, number, bam))
    return comparisons


def largest_gap(results: list[Comparison]) -> str:
    gaps = [one.result_gap for one in results if not math.isnan(one.result_gap)]
    return f"{max(gaps):.4%}" if gaps else ""


def row_of(name: str, results: list[Comparison]) -> str:
    equal = [one for one in results if abs(one.objective_gap) <= SAME_OBJECTIVE]
    same = [one for one in equal if one.ridge <= SAME_OBJECTIVE]
    tied = [one for one in equal if one.ridge > SAME_OBJECTIVE]
    lower = sum(one.objective_gap < -SAME_OBJECTIVE for one in results)
    counts = len(results), len(same), lower, len(tied), len(results) - len(equal) - lower
    unreferenced = sum(math.isnan(one.result_gap) for one in same)
    return markdown_row(name, *counts, largest_gap(same), largest_gap(tied), unreferenced)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("executables", type=Path, help="a folder that holds <stock>/bam")
    parser.add_argument("--replicates", type=int, default=20)
    parser.add_argument("--keep", type=Path, help="keep BAM's fits here, and reuse them")
    parser.add_argument("--stocks", nargs="+", default=shipped_wirings())
    options = parser.parse_args()

    counted = "BAM finished", "Same optimum", "Ours lower", "Tied optima", "Ours higher"
    gaps = "Largest gap, same optimum", "Largest gap, tied optima"
    print(markdown_table("Stock", *counted, *gaps, "No reference F"))
    with tempfile.TemporaryDirectory() as scratch:
        for name in options.stocks:
            program, keep = executable(options.executables, name), options.keep or Path(scratch)
            print(row_of(name, compare_stock(name, program, options.replicates, keep)), flush=True)


if __name__ == "__main__":
    main()
