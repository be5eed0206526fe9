"""The simulated stocks of NOAA's comparison of age-structured models, as a user would set them up.

Only the study's biology is given. Recruitment, the first year and the likelihoods are left to the
stock file's defaults.
"""

import gzip
import json
from typing import NamedTuple

import numpy as np

from otolith.assess.inference import fit_model
from otolith.assess.model import build_model
from otolith.schemas import inputs
from otolith.schemas.stock import Stock
from otolith.schemas.stock.paths import with_changes
from tests.reference import reference_path

YEARS, AGES, FISH_AGED = range(1991, 2021), range(1, 13), 200


class Recovered(NamedTuple):
    """Errors are relative, in the last year's SSB."""

    converged: bool
    error: float
    bam_error: float


def data_sets():
    """Each case, with one of its data sets."""
    with gzip.open(reference_path("truth", "study.json.gz")) as file:
        cases = json.load(file)["cases"]
    return [(case, one) for case in cases.values() for one in case["replicates"]]


def stock_of(case, data):
    fished = {"selectivity": {"form": case["selectivity"]}}
    return Stock.model_validate(
        {
            "format": 2,
            "name": "study",
            "years": [YEARS[0], YEARS[-1]],
            "ages": [AGES[0], AGES[-1]],
            "natural_mortality": 0.2,
            "growth": {"linf_mm": 800, "k": 0.18, "t0": -0.86},
            "length_weight": {"a": 2.5e-8, "b": 3},
            "spawning": {"female_maturity": {"form": "logistic", "a50": 2.25, "slope": 3}},
            "recruitment": {
                "steepness": 0.75,
                "sigma": case["sigma"],
                "bias_correction": case["bias_correction"],
            },
            "fleets": {"fleet": fished},
            "surveys": {name: fished | {"index": {"time": 0}} for name in data["surveys"]},
        }
    )


def inputs_of(data):
    def series(values, cv, **labels):
        pairs = zip(YEARS, values, strict=True)
        return [{"year": year, "value": value, "cv": cv, **labels} for year, value in pairs]

    def ages(counts, **labels):
        labels |= {"measure": "age", "sample_size": FISH_AGED, "fish": FISH_AGED}
        return [
            {"year": year, "bin": age, "proportion": count / FISH_AGED, **labels}
            for year, row in zip(YEARS, counts, strict=True)
            for age, count in zip(AGES, row, strict=True)
        ]

    landed, indices = {"fleet": "fleet", "kind": "landings"}, []
    compositions = ages(data["fleet_ages"], **landed)
    for name, survey in data["surveys"].items():
        indices += series(survey["index"], 0.2, fleet=name)
        compositions += ages(survey["ages"], fleet=name, kind="survey")
    return inputs.Inputs(
        inputs.REMOVALS.from_rows(series(data["landings"], 0.01, unit="t_whole", **landed)),
        inputs.INDICES.from_rows(indices),
        inputs.COMPOSITIONS.from_rows(compositions),
    )


def recover(case, data, changes=None):
    stock = with_changes(stock_of(case, data), changes or {})
    fit, truth = fit_model(build_model(stock, inputs_of(data))), data["truth"]["ssb"][-1]
    return Recovered(fit.converged, fit.ssb[-1] / truth - 1, data["bam"]["ssb"][-1] / truth - 1)


def error_over_bams(results):
    """The mean absolute error, as a multiple of BAM's."""
    ours, theirs = abs(np.array([(one.error, one.bam_error) for one in results])).mean(axis=0)
    return ours / theirs
