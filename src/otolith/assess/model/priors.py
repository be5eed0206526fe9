"""Priors on parameters. Like the likelihoods, they leave out constants such as 2π."""

from math import lgamma

import numpy as np

from otolith.assess.autodiff import functions as fn
from otolith.assess.autodiff.graph import Array
from otolith.assess.compiled import Floats
from otolith.assess.model.frame import Frame


def _normal(x: Array, mean: Floats, sd: Floats, shifts: Array) -> Array:
    """½ ((x - mean) / sd)² + ln sd. `shifts` move the mean, in standard deviations."""
    return fn.square((x - mean) * (1 / sd) - shifts) * 0.5 + np.log(sd)


def _lognormal(x: Array, median: Floats, log_sd: Floats, shifts: Array) -> Array:
    return _normal(fn.log(x), np.log(median), log_sd, shifts)


def _beta(x: Array, mean: Floats, sd: Floats, shifts: Array) -> Array:
    """It is shifted on the logit scale, so that it stays between 0 and 1."""
    concentration = mean * (1 - mean) / sd**2 - 1
    a, b = mean * concentration, (1 - mean) * concentration
    log_beta = np.array([lgamma(i) + lgamma(j) - lgamma(i + j) for i, j in zip(a, b, strict=True)])
    x = x / (x + (1 - x) * fn.exp(shifts * np.sqrt(1 / a + 1 / b)))
    return fn.log(x) * (1 - a) + fn.log(1 - x) * (1 - b) + log_beta


def record_priors(frame: Frame) -> None:
    """Adds a term `prior.PATH` for each prior: minus its log density, times its weight."""
    registry = frame.registry
    for family, density in (("normal", _normal), ("lognormal", _lognormal), ("beta", _beta)):
        priors = {path: one for path, one in registry.priors.items() if getattr(one, family)}
        if not priors:
            continue
        centres, spreads = np.array([getattr(one, family) for one in priors.values()]).T
        weights = np.array([one.weight for one in priors.values()])
        # A weight divides the variance.
        shifts = frame.new_shifts(len(priors)) * np.where(weights > 0, weights, np.inf) ** -0.5
        values = fn.concatenate([registry.numbers[path].value for path in priors])
        terms = density(values, centres, spreads, shifts) * weights
        for place, path in enumerate(priors):
            frame.terms[f"prior.{path}"] = terms[place]
