"""Priors on parameters. Like the likelihoods, they leave out constants such as 2π."""

from math import lgamma

import numpy as np

from otolith.assess.catch_age.frame import Frame
from otolith.assess.compiled import Floats
from otolith.assess.graph import functions as fn
from otolith.assess.graph.recording import Array


def _normal(x: Array, mean: Floats, sd: Floats) -> Array:
    return fn.square(x - mean) * (0.5 / sd**2) + np.log(sd)


def _lognormal(x: Array, median: Floats, log_sd: Floats) -> Array:
    return _normal(fn.log(x), np.log(median), log_sd)


def _beta(x: Array, mean: Floats, sd: Floats) -> Array:
    concentration = mean * (1 - mean) / sd**2 - 1
    a, b = mean * concentration, (1 - mean) * concentration
    log_beta = np.array([lgamma(i) + lgamma(j) - lgamma(i + j) for i, j in zip(a, b, strict=True)])
    return fn.log(x) * (1 - a) + fn.log(1 - x) * (1 - b) + log_beta


def record_priors(frame: Frame) -> None:
    registry = frame.registry
    for family, density in (("normal", _normal), ("lognormal", _lognormal), ("beta", _beta)):
        priors = {path: one for path, one in registry.priors.items() if getattr(one, family)}
        if not priors:
            continue
        centres, spreads = np.array([getattr(one, family) for one in priors.values()]).T
        terms = density(
            fn.concatenate([registry.scalars[path] for path in priors]), centres, spreads
        )
        terms = terms * np.array([one.weight for one in priors.values()])
        for place, path in enumerate(priors):
            frame.terms[f"prior.{path}"] = terms[place]
