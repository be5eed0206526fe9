"""Standardises an index from a million simulated trips, and reports time and peak memory.

    python -m benchmarks.standardise_index [--trips N]

The peak is that of the whole process, records included. Exits with 1 if it reaches 2 GB.
"""

import argparse
import sys
import time

import numpy as np
import pyarrow as pa
from scipy.special import expit

from otolith.assess.indices import select_trips, standardise_index

LIMIT_GB = 2.0
LEVELS = {"year": 30, "month": 12, "area": 25, "crew": 4, "vessel": 300}
TERMS = ["month", "area", "crew", "vessel", "area:month"]
OTHER_SPECIES = 40
TREND = np.linspace(0.4, -0.4, LEVELS["year"])


def simulate(count: int, rng: np.random.Generator) -> tuple[pa.Table, pa.Table]:
    """Trips and their catches by species. Only trips to the reef can catch the target."""
    columns = {name: rng.integers(levels, size=count) for name, levels in LEVELS.items()}
    effects = {name: rng.normal(0, 0.3, levels) for name, levels in LEVELS.items()}
    effects["year"] = TREND
    effect = sum(effects[name][columns[name]] for name in LEVELS)
    effect += rng.normal(0, 0.15, (LEVELS["area"], 12))[columns["area"], columns["month"]]
    on_reef = rng.random(count) < 0.7
    is_positive = on_reef & (rng.random(count) < expit(0.5 + effect))
    columns["year"] += 1993
    columns |= {"trip": np.arange(count), "cpue": is_positive * rng.lognormal(effect, 0.9)}

    caught = [np.flatnonzero(is_positive)]
    for species in range(OTHER_SPECIES):
        is_its_habitat = on_reef == (species % 2 == 0)
        caught.append(np.flatnonzero(rng.random(count) < np.where(is_its_habitat, 0.25, 0.03)))
    names = pa.array(["gag", *(f"other {species}" for species in range(OTHER_SPECIES))])
    species = names.take(np.repeat(np.arange(len(caught)), [len(trips) for trips in caught]))
    return pa.table(columns), pa.table({"trip": np.concatenate(caught), "species": species})


def peak_gb() -> float:
    if sys.platform == "win32":
        import psutil

        return psutil.Process().memory_info().peak_wset / 1e9
    import resource

    bytes_per_unit = 1 if sys.platform == "darwin" else 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * bytes_per_unit / 1e9


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--trips", type=int, default=1_000_000)
    trips, catches = simulate(parser.parse_args().trips, np.random.default_rng(1))
    print(f"{len(trips):,} trips and {len(catches):,} catch records; peak {peak_gb():.2f} GB")

    started = time.perf_counter()
    kept = select_trips(catches, "gag").keep(trips)
    seconds = time.perf_counter() - started
    print(f"Stephens-MacCall kept {len(kept):,} trips in {seconds:.1f} s; peak {peak_gb():.2f} GB")

    # All trips go into the GLM, not only those kept, so that it too is measured on a million.
    started = time.perf_counter()
    index = standardise_index(trips, TERMS)
    print(
        f"The delta-GLM fitted {len(index.term_trials) + 2} models, the chosen positive one with "
        f"{len(index.positive.estimates.names)} coefficients, in "
        f"{time.perf_counter() - started:.1f} s; peak {peak_gb():.2f} GB"
    )
    truth = expit(0.5 + TREND) * np.exp(TREND)
    print(f"Largest error of a year: {np.abs(index.values * truth.mean() / truth - 1).max():.1%}")
    return int(peak_gb() >= LIMIT_GB)


if __name__ == "__main__":
    sys.exit(main())
