"""Negative log-likelihoods of compositions. Below, o is observed and p predicted."""

import numpy as np

from otolith.assess.autodiff import functions as fn
from otolith.assess.autodiff.graph import Array
from otolith.assess.model.compositions import Composition
from otolith.assess.model.frame import Frame

# The floor under the robust multinomial's normal density, and its extra variance over all bins.
_OUTLIER_DENSITY = 1e-5
_ROBUST_VARIANCE = 0.1


def record_composition_likelihoods(frame: Frame, compositions: list[Composition]) -> None:
    """Adds a term for each composition that has a fitted year, times its weight."""
    fitted = [one for one in compositions if one.is_fitted.any()]
    dirichlet = [one for one in fitted if one.likelihood == "dirichlet_multinomial"]
    if dirichlet:
        _dirichlet_multinomial(frame, dirichlet)
    for one in fitted:
        if one.likelihood != "dirichlet_multinomial":
            frame.terms[one.name] = _LIKELIHOODS[one.likelihood](frame, one) * one.setting["weight"]


def _sample_size(one: Composition) -> Array:
    """A column, for the fitted years."""
    return one.data.sample_size[one.is_fitted, None] * one.setting["sample_size_multiplier"]


def _multinomial(frame: Frame, one: Composition) -> Array:
    """-Σ n o ln(p / o), with a small offset added to both."""
    offset = frame.root.at("likelihoods")["multinomial_offset"]
    observed, predicted = (
        one.observed[one.is_fitted] + offset,
        one.predicted[one.is_fitted] + offset,
    )
    counts = observed * _sample_size(one) * one.noise[one.is_fitted]
    return fn.total(fn.log(predicted / observed) * -counts)


def _robust_multinomial(frame: Frame, one: Composition) -> Array:
    """Σ ½ ln v - ln(floor + exp(-n (o - p)² / 2v)), with v = o (1 - o) + 0.1 / bins."""
    observed, predicted = one.observed[one.is_fitted], one.predicted[one.is_fitted]
    variance = observed * (1 - observed) + _ROBUST_VARIANCE / observed.shape[1]
    errors = fn.power(variance / _sample_size(one), 0.5)
    moved = observed + errors * one.noise[one.is_fitted]
    density = fn.exp(fn.square(predicted - moved) * (_sample_size(one) * -0.5 / variance))
    return fn.total(fn.log(variance)) * 0.5 - fn.total(fn.log(density + _OUTLIER_DENSITY))


# By their names in the stock file.
_LIKELIHOODS = {"multinomial": _multinomial, "robust_multinomial": _robust_multinomial}


def _dirichlet_multinomial(frame: Frame, compositions: list[Composition]) -> None:
    """ln Γ(nθ + n) - ln Γ(nθ) - Σ [ln Γ(nθp + no) - ln Γ(nθp)], for all of them in one pass.

    A bin with no fish adds nothing, and resampling never puts a fish there, so it is skipped.
    """
    has_fish = [(one.data.proportions > 0) & one.is_fitted[:, None] for one in compositions]
    pairs = list(zip(compositions, has_fish, strict=True))
    observed = fn.concatenate([one.observed[bins] for one, bins in pairs])
    predicted = fn.concatenate([one.predicted[bins] for one, bins in pairs])
    rows_each = np.array([one.is_fitted.sum() for one in compositions])
    bins_each = np.array([bins.sum() for bins in has_fish])
    bins_each_row = np.concatenate([bins[one.is_fitted].sum(axis=1) for one, bins in pairs])

    theta = fn.exp(fn.concatenate([one.setting["log_theta"] for one in compositions]))
    row_size = fn.concatenate([_sample_size(one) for one in compositions]).packed()
    bin_size = row_size.repeat(bins_each_row)
    concentration = predicted * theta.repeat(bins_each) * bin_size
    if frame.stock.likelihoods.dirichlet_offset:
        concentration = concentration + frame.root.at("likelihoods")["dirichlet_offset"]

    by_row = fn.log_rising(theta.repeat(rows_each) * row_size, row_size)
    noise = fn.concatenate([one.noise[bins] for one, bins in pairs])
    by_bin = fn.log_rising(concentration, observed * bin_size) * noise
    terms = fn.sum_runs(by_row, rows_each) - fn.sum_runs(by_bin, bins_each)
    terms = terms * fn.concatenate([one.setting["weight"] for one in compositions])
    for place, one in enumerate(compositions):
        frame.terms[one.name] = terms[place]
