"""BAM as a peer: its executables, given the same data as Otolith."""

import os
import re
import shutil
import subprocess
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

from otolith.assess.inference.ensemble.refitting import Ensemble
from otolith.assess.inference.ensemble.resampling import inputs_of
from otolith.exchange.bam.files.dat import write_dat
from tests.bam.replicates import replicate_data
from tests.bam.stocks import Loaded, reference_data


@dataclass(frozen=True)
class BamFit:
    """One run of BAM, whose files are in `folder`."""

    folder: Path

    @property
    def finished(self) -> bool:
        return all((self.folder / name).exists() for name in ("bam.par", "bam.rdat"))

    @property
    def max_gradient(self) -> float:
        return float((self.folder / "bam.par").read_text().splitlines()[0].split()[-1])

    def result(self, name: str) -> float:
        """A single number of the results file, such as `msy.klb`."""
        text = (self.folder / "bam.rdat").read_text(errors="replace")
        found = re.search(rf"(?<![\w.]){re.escape(name)} = ([-+.\deE]+)", text)
        return float(found[1]) if found else float("nan")


def executable(folder: Path, stock: str) -> Path:
    found = shutil.which("bam", path=folder / stock)
    if found is None:
        raise SystemExit(f"There is no BAM executable at {folder / stock / 'bam'}.")
    return Path(found).resolve()


def run_bam(program: Path, folder: Path) -> float:
    """CPU seconds to fit the folder's bam.dat as BAM's ensemble tool does, with no Hessian."""
    before, started = os.times(), time.perf_counter()
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    subprocess.run([program, "-est", "-nox"], cwd=folder, check=False, **quiet)
    after = os.times()
    cpu = after.children_user + after.children_system
    cpu -= before.children_user + before.children_system
    # Windows does not report a child's CPU time.
    return cpu or time.perf_counter() - started


def time_bam(program: Path, dat: Path) -> float:
    with tempfile.TemporaryDirectory() as scratch:
        shutil.copyfile(dat, Path(scratch) / "bam.dat")
        return run_bam(program, Path(scratch))


def write_replicate(name: str, loaded: Loaded, ensemble: Ensemble, number: int, dat: Path) -> None:
    """Write a replicate's resampled data and drawn settings as a bam.dat."""
    inputs, drawn = inputs_of(ensemble.replicate(number), loaded.inputs), ensemble.draws(number)
    data = replicate_data(reference_data(name), name, loaded.imported.sources, inputs, drawn)
    write_dat(data, dat)
