"""Otolith's speed against BAM's on the ten reference stocks, as ratios from one run.

    python -m benchmarks.speed [EXECUTABLES]

EXECUTABLES holds `<stock>/bam`. Without it the peer is the NumPy twin under SciPy. Run it on an
otherwise idle machine.
"""

import argparse
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pyarrow as pa
from scipy.optimize import minimize

from benchmarks.peer import executable, time_bam, write_replicate
from benchmarks.timing import cpu_seconds, markdown_row, markdown_table
from otolith.assess.inference import Fit, fit_model
from otolith.assess.inference.ensemble.refitting import Ensemble
from otolith.assess.inference.ensemble.resampling import inputs_of
from otolith.assess.inference.fit import fit_from_start
from otolith.assess.model import Solution, build_model, evaluate_model
from otolith.assess.results import combine
from otolith.exchange.bam import shipped_wirings
from otolith.schemas.inputs import Inputs
from otolith.schemas.stock.paths import with_changes
from tests.assess.twin import Twin
from tests.bam.stocks import Loaded, load, reference_file

USUAL_REPLICATES = 4000
BATCH = 100
CORES = 2
# The twin has no gradient, so SciPy takes hours over a fit. It gets this many iterations.
TWIN_ITERATIONS = 1


@dataclass(frozen=True)
class Times:
    """Seconds. All are CPU time on one core, but for the whole run, which is wall time on two."""

    peer_fit: float
    peer_replicate: float
    fit: float
    one_search: float
    replicate: float
    sedar_replicate: float
    whole_run: float
    fits_in_run: int
    evaluations: float
    converged: float

    @property
    def ratios(self) -> tuple[float, ...]:
        peer_run = self.peer_replicate * self.fits_in_run / CORES
        return (
            self.peer_replicate / self.replicate,
            self.peer_replicate / self.sedar_replicate,
            self.peer_fit / self.fit,
            self.peer_fit / self.one_search,
            peer_run / self.whole_run,
        )


def time_twin(solution: Solution, inputs: Inputs, changes: dict[str, float]) -> float:
    """CPU seconds for SciPy's first iterations on the twin, far short of a whole fit."""
    twin = Twin(with_changes(solution.model.stock, changes), inputs)
    shapes = {path: np.shape(value) for path, value in solution.parameters.items()}
    ends = np.cumsum([np.prod(shape, dtype=int) for shape in shapes.values()])

    def objective(x: np.ndarray) -> float:
        parts = zip(shapes.items(), np.split(x, ends[:-1]), strict=True)
        return twin.objective({path: part if shape else part[0] for (path, shape), part in parts})

    parameters = solution.model.parameters
    start = solution.estimates
    bounds = list(zip(parameters.lower, parameters.upper, strict=True))
    limits = {"maxiter": TWIN_ITERATIONS, "maxls": 1}
    with np.errstate(all="ignore"):
        return cpu_seconds(lambda: minimize(objective, start, bounds=bounds, options=limits))[0]


def time_peer(
    name: str, loaded: Loaded, ensemble: Ensemble, options: argparse.Namespace, scratch: Path
) -> tuple[float, float]:
    """One fit from the start values, and the mean of the first replicates."""
    if options.executables is None:
        start, replicate = evaluate_model(loaded.model), ensemble.replicate(1)
        resampled = inputs_of(replicate, loaded.inputs)
        return time_twin(start, loaded.inputs, {}), time_twin(start, resampled, ensemble.draws(1))
    program, seconds = executable(options.executables, name), []
    for number in range(1, options.peer_replicates + 1):
        write_replicate(name, loaded, ensemble, number, scratch / "bam.dat")
        seconds.append(time_bam(program, scratch / "bam.dat"))
    return time_bam(program, reference_file(name, "bam.dat")), statistics.mean(seconds)


def time_whole_run(folder: Path, lake: Path) -> float:
    command = [sys.executable, "-m", "otolith", "run", folder, "--lake", lake, "--json"]
    command += ["--replicates", str(USUAL_REPLICATES), "--workers", str(CORES)]
    started = time.perf_counter()
    subprocess.run(command, check=True, capture_output=True)
    return time.perf_counter() - started


def time_replicates(fit: Fit, count: int) -> tuple[Ensemble, float, pa.Table]:
    """With the seconds of one replicate, which include its share of the set-up, and their fits."""
    set_up, ensemble = cpu_seconds(lambda: Ensemble(fit, seed=1))
    firsts = range(1, count + 1, BATCH)
    seconds, results = cpu_seconds(
        lambda: combine(ensemble.tables(range(first, first + BATCH)) for first in firsts)
    )
    return ensemble, set_up / USUAL_REPLICATES + seconds / results["fits"].num_rows, results["fits"]


def time_stock(name: str, options: argparse.Namespace, scratch: Path) -> Times:
    loaded = load(name, scratch / "stock")
    sedar = with_changes(loaded.stock, {"ensemble.method": "sedar"})
    searches = [
        cpu_seconds(lambda: fit_from_start(build_model(sedar, loaded.inputs))) for _ in "123"
    ]
    fit_seconds, fit = cpu_seconds(lambda: fit_model(build_model(loaded.stock, loaded.inputs)))
    _, replicate, replicates = time_replicates(fit, options.replicates)
    # Only SEDAR's replicates are data sets that the peer can be given.
    ensemble, sedar_replicate, _ = time_replicates(searches[0][1], options.replicates)
    return Times(
        *time_peer(name, loaded, ensemble, options, scratch),
        fit=fit_seconds,
        one_search=statistics.median(seconds for seconds, _ in searches),
        replicate=replicate,
        sedar_replicate=sedar_replicate,
        whole_run=np.nan
        if options.no_runs
        else time_whole_run(scratch / "stock", scratch / "lake"),
        fits_in_run=1 + loaded.stock.retrospective.peels + USUAL_REPLICATES,
        evaluations=statistics.median(replicates["evaluations"].to_pylist()),
        converged=statistics.mean(replicates["converged"].to_pylist()),
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("executables", nargs="?", type=Path, help="a folder of <stock>/bam")
    parser.add_argument("--stocks", nargs="+", default=shipped_wirings())
    parser.add_argument("--replicates", type=int, default=USUAL_REPLICATES, help="for Otolith")
    parser.add_argument("--peer-replicates", type=int, default=2, help="the first of those")
    parser.add_argument("--no-runs", action="store_true", help="leave out the whole runs")
    options = parser.parse_args()
    if options.executables is None:
        print(
            "No BAM executables were given, so the peer is the NumPy twin under SciPy's L-BFGS-B,\n"
            f"stopped after {TWIN_ITERATIONS} iteration. Every ratio is far below its true value.\n"
        )

    headings = ["Replicate", "SEDAR's replicate", "Fit", "One search", "Whole run"]
    headings += ["Peer, s", "Ours, ms", "Evaluations", "Converged"]
    print(markdown_table("Stock", *headings))
    ratios = []
    for name in options.stocks:
        with tempfile.TemporaryDirectory() as scratch:
            times = time_stock(name, options, Path(scratch))
        ratios.append(times.ratios)
        details = f"{times.peer_replicate:.1f}", f"{times.replicate * 1000:.1f}"
        quality = f"{times.evaluations:.0f}", f"{times.converged:.1%}"
        cells = *(f"{ratio:,.0f}" for ratio in times.ratios), *details, *quality
        print(markdown_row(name, *cells), flush=True)
    means = np.exp(np.log(ratios).mean(axis=0))
    print(markdown_row("Geometric mean", *(f"{ratio:,.0f}" for ratio in means), *[""] * 4))


if __name__ == "__main__":
    main()
