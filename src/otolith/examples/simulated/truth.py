"""What the records were drawn from, in the layouts of providers' summary tables."""

from statistics import NormalDist

import numpy as np

from otolith.examples.simulated.population import (
    AGES,
    FISHERIES,
    KG_PER_POUND,
    LENGTH_CV,
    LENGTH_MM,
    WEIGHT_KG,
    Floats,
    TruePopulation,
    benchmarks,
)
from otolith.examples.simulated.writing import Files

LENGTH_BINS_MM = np.arange(250, 1051, 50)
_IN_WEIGHT = ("handline", "longline")


def write_truth(population: TruePopulation, files: Files) -> None:
    years = population.years
    for fleet, kind in FISHERIES:
        caught = population.caught(fleet, kind)
        value, unit = caught.sum(axis=1) / 1000, "thousand_fish"
        if kind == "landings" and fleet in _IN_WEIGHT:
            value, unit = caught @ WEIGHT_KG / KG_PER_POUND / 1000, "klb_whole"
        files.append(kind, {"fleet": fleet, "year": years, "value": value.round(4), "unit": unit})
        if kind == "landings":
            _write_compositions(population, fleet, caught, files)
    seen = population.seen_by_survey
    _write_compositions(population, "trap_survey", seen, files)
    index = seen.sum(axis=1) / seen.sum(axis=1).mean()
    files.append("indices", {"fleet": "trap_survey", "year": years, "value": index.round(5)})
    files.append(
        "population",
        {
            "year": years,
            "ssb_t": (population.spawning_kg / 1000).round(3),
            "recruits": population.numbers[:, 0].round(),
            "f_full": population.total_f.max(axis=1).round(5),
        },
    )
    best = benchmarks(population)
    files.append(
        "reference_points",
        {
            "fmsy": [best.fmsy],
            "msy_klb": round(best.msy_kg / KG_PER_POUND / 1000, 2),
            "ssb_msy_t": round(best.ssb_msy_kg / 1000, 2),
        },
    )


def _write_compositions(
    population: TruePopulation, fleet: str, at_age: Floats, files: Files
) -> None:
    ages = at_age / at_age.sum(axis=1, keepdims=True)
    for name, bins, shares in (
        ("age_compositions", AGES, ages),
        ("length_compositions", LENGTH_BINS_MM, ages @ _length_at_age()),
    ):
        year, place = np.divmod(np.arange(shares.size), len(bins))
        rows = {"year": population.years[year], "bin": bins[place]}
        files.append(name, {"fleet": fleet, **rows, "proportion": shares.ravel().round(6)})


def _length_at_age() -> Floats:
    edges = (LENGTH_BINS_MM[1:] + LENGTH_BINS_MM[:-1]) / 2
    below = [[NormalDist(mm, LENGTH_CV * mm).cdf(edge) for edge in edges] for mm in LENGTH_MM]
    return np.diff(below, prepend=0, append=1)
