"""Prints the figures of docs/explanation/bam-comparison.md: Otolith beside BAM, on ten stocks.

    python -m benchmarks.compare_with_bam [--executables FOLDER] [STOCK...]

With BAM's executables, as FOLDER/STOCK/bam, it also changes each stock's catches, indices and
natural mortality, and has both programs fit the changed bam.dat. That needs Rscript.
"""

import argparse
import subprocess
import tempfile
from pathlib import Path

import numpy as np
from tests.bam.reading_in_r import read_in_r

from benchmarks.peer import executable
from otolith.assess.diagnostics.retrospective import fit_peel
from otolith.assess.inference import Fit, fit_model
from otolith.assess.inference.fit import fit_from_start
from otolith.assess.model import evaluate_model
from otolith.exchange.bam import shipped_wirings
from otolith.exchange.bam.files.dat import BamData, write_dat
from tests.bam import comparison
from tests.bam.comparison import REAL_GAIN, BamResults, worst
from tests.bam.replicates import with_natural_mortality
from tests.bam.stocks import Loaded, load, reference_data, reference_file

_NOISE_SD = 0.1
_NATURAL_MORTALITY_FACTOR = 1.1
_SERIES_FACTORS = {"obs_L_": 1.15, "obs_released_": 0.9, "obs_cpue_": 1.0}


def percent(gap: float) -> str:
    return f"{100 * gap:.4f}%"


def result_gap(fit: Fit, bam: BamResults) -> float:
    return worst(comparison.series_gaps(fit, bam) | comparison.point_gaps(fit, bam))


def gaps(loaded: Loaded, fit: Fit, at_par: Loaded, bam: BamResults, std: Path) -> dict[str, str]:
    solution = evaluate_model(at_par.model)
    gain = solution.objective - fit.objective
    errors = comparison.standard_error_gaps(fit, loaded.imported.sources, std)
    return {
        "Terms": f"{worst(comparison.term_gaps(solution, bam)):.4f}",
        "Results": percent(result_gap(fit, bam)) + (f" (lower by {gain:.2f})" * (gain > REAL_GAIN)),
        "Steps": f"{worst(comparison.f_gaps_in_steps(fit, bam)):g}",
        "Errors": percent(worst(errors)),
    }


def peel_gaps(name: str, loaded: Loaded, fit: Fit, bam: BamResults) -> dict[str, str]:
    bam_peels = comparison.peel_results(name)
    peels = {k: fit_peel(fit, loaded.inputs, k) for k in bam_peels}
    gains = comparison.peel_gains(fit, peels, bam, bam_peels)
    by_peel = {k: result_gap(peel, bam_peels[k]) for k, peel in peels.items()}
    lower = [k for k in peels if gains[k] > REAL_GAIN]
    return {
        "Peels": percent(worst({k: gap for k, gap in by_peel.items() if k not in lower})),
        "Lower peels": "; ".join(f"{k}: {gains[k]:.3f} ({by_peel[k]:.1%})" for k in lower),
    }


def changed_data(data: BamData) -> BamData:
    generator = np.random.default_rng(1)
    changes = with_natural_mortality(data, data["set_M_constant"][0] * _NATURAL_MORTALITY_FACTOR)
    for name, values in data.items():
        for stem, factor in _SERIES_FACTORS.items():
            if name.startswith(stem):
                changes[name] = factor * generator.lognormal(0, _NOISE_SD, len(values)) * values
    return data.with_values(changes)


def fitted_by_bam(name: str, program: Path, folder: Path) -> BamResults:
    """Runs BAM, with its Hessian, on the folder's bam.dat."""
    subprocess.run([program, "-nox"], cwd=folder, capture_output=True, check=False)
    results = read_in_r("Rscript", folder / "bam.rdat")

    def block(prefix: str) -> dict[str, list[float]]:
        inside = (path for path in results if path.startswith(prefix))
        return {path.removeprefix(prefix): [*results[path].values()] for path in inside}

    parms = {key: values[0] for key, values in (block("parms$") | block("spr.brps$")).items()}
    like = results["like"]
    return comparison.bam_results(name, like["lk.total"], like, block("t.series$"), parms)


def gaps_on_other_data(name: str, data: BamData, program: Path, folder: Path) -> dict[str, str]:
    dat = folder / "bam.dat"
    write_dat(data, dat)
    bam = fitted_by_bam(name, program, folder)
    loaded = load(name, folder / "other", dat=dat)
    at_par = load(name, folder / "other_at_par", dat=dat, par=folder / "bam.par")
    # One search, as BAM makes, so that both stop at the same optimum.
    return gaps(loaded, fit_from_start(loaded.model), at_par, bam, folder / "bam.std")


def compare(name: str, executables: Path | None, folder: Path) -> dict[str, str]:
    loaded, bam = load(name, folder / "base"), comparison.base_results(name)
    at_par = load(name, folder / "at_par", par=reference_file(name, "bam.par"))
    fit = fit_model(loaded.model)
    row = {"Stock": name} | gaps(loaded, fit, at_par, bam, reference_file(name, "bam.std"))
    row |= peel_gaps(name, loaded, fit, bam)
    if executables:
        data, program = changed_data(reference_data(name)), executable(executables, name)
        row["Changed data"] = ", ".join(gaps_on_other_data(name, data, program, folder).values())
    before = fit.status
    after = fit_model(load(name, folder / "corrected", corrected=True).model).status
    return row | {
        "F/Fref": f"{before.f_over_reference:.3f} to {after.f_over_reference:.3f}",
        "SSB/MSST": f"{before.ssb_over_msst:.3f} to {after.ssb_over_msst:.3f}",
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("stocks", nargs="*", default=shipped_wirings())
    parser.add_argument("--executables", type=Path, help="holds STOCK/bam for each stock")
    options = parser.parse_args()
    for place, name in enumerate(options.stocks):
        with tempfile.TemporaryDirectory() as scratch:
            row = compare(name, options.executables, Path(scratch))
        if place == 0:
            print(f"| {' | '.join(row)} |\n|{'---|' * len(row)}")
        print(f"| {' | '.join(row.values())} |", flush=True)


if __name__ == "__main__":
    main()
