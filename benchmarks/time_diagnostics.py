"""The time that all default diagnostics and projections take, in BAM fits of the same stock.

    python -m benchmarks.time_diagnostics EXECUTABLES [STOCK ...]

EXECUTABLES holds `<stock>/bam`. Times are CPU seconds on one core. The base fit and the ensemble,
which the projections extend, are timed by `benchmarks.speed` and not here.
"""

import argparse
import tempfile
from collections import Counter
from functools import partial
from pathlib import Path

from benchmarks.peer import executable, time_bam
from benchmarks.timing import cpu_seconds, markdown_row, markdown_table
from otolith.assess.advice.projections.advice import advice_tables
from otolith.assess.compiled import one_blas_thread
from otolith.assess.diagnostics.suite import DiagnosticSuite
from otolith.assess.inference import Fit, fit_model
from otolith.assess.inference.ensemble.gathering import Gathering
from otolith.assess.inference.ensemble.refitting import Ensemble
from otolith.schemas.inputs import Inputs
from tests.bam.stocks import load, reference_file

MOST_BAM_FITS = 5
SEED = 1


def time_diagnostics(fit: Fit, inputs: Inputs) -> tuple[Counter[str], int]:
    """Seconds by part, and the number of fits that were stored."""
    seconds: Counter[str] = Counter()
    planning, suite = cpu_seconds(partial(DiagnosticSuite, fit, inputs, SEED))
    of_jobs = []
    for place, job in enumerate(suite.jobs):
        used, tables = cpu_seconds(partial(suite.run, place))
        seconds[job.part] += used
        of_jobs.append(tables)
    concluding, tables = cpu_seconds(partial(suite.conclude, of_jobs))
    seconds["scorecard"] = planning + concluding
    return seconds, tables["fits"].num_rows


def time_projections(fit: Fit, inputs: Inputs) -> float:
    ensemble = Ensemble(fit, SEED, inputs)
    gathering = Gathering(ensemble)
    gathering.add(ensemble.batch(range(1, fit.model.stock.ensemble.replicates + 1)))
    project = partial(advice_tables, fit, gathering.finish().terminal, SEED)
    # The first call may have to compile.
    project()
    return cpu_seconds(project)[0]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("executables", type=Path)
    parser.add_argument("stocks", nargs="*", default=["tilefish", "red-snapper"])
    options = parser.parse_args()
    programs = {name: executable(options.executables, name) for name in options.stocks}

    headings = "Stock", "Refits", "Peels", "Jitter", "Other checks", "Projections", "BAM's fit"
    print(markdown_table(*headings, "All, in BAM fits"))
    ratios = []
    for name, program in programs.items():
        with tempfile.TemporaryDirectory() as scratch, one_blas_thread():
            loaded = load(name, Path(scratch) / name)
            fit = fit_model(loaded.model)
            parts, refits = time_diagnostics(fit, loaded.inputs)
            projections = time_projections(fit, loaded.inputs)
        bam = time_bam(program, reference_file(name, "bam.dat"))
        ratios.append((parts.total() + projections) / bam)
        times = parts.pop("peels"), parts.pop("jitter"), parts.total(), projections, bam
        cells = (f"{seconds:.1f} s" for seconds in times)
        print(markdown_row(name, refits, *cells, f"{ratios[-1]:.2f}"), flush=True)
    if max(ratios) > MOST_BAM_FITS:
        raise SystemExit(f"That is more than {MOST_BAM_FITS} BAM fits.")


if __name__ == "__main__":
    main()
