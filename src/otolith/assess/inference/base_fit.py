"""The base fit: a search from the start values, any tuning of weights, and a look for better."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from otolith.assess.compiled import one_blas_thread
from otolith.assess.inference.fit import Fit, Optimum, fit_from_start, polished
from otolith.assess.inference.other_optima import best_of, looked_further
from otolith.assess.inference.refitter import Refitter
from otolith.assess.inference.weighting import SETTLED_SDNR, Tuner
from otolith.assess.model.model import Model
from otolith.assess.model.solution import evaluate_model
from otolith.schemas.stock.paths import with_changes

_MOST_ROUNDS = 40
# Another optimum has other residuals, and so other weights, under which it may not be the best.
_MOST_TUNINGS = 3


def fit_model(model: Model) -> Fit:
    """The best optimum that can be found, at the weights that the stock file asks for.

    It minimises the penalised negative log-likelihood from the model's start values, tunes any
    weights, and looks for other local optima. A fit that fails is returned too, with `failure`.
    """
    best = _settled(first := fit_from_start(model))
    has_moved = first.converged and best.model is model and not best.shares_values_with(first)
    return replace(best, first_optimum=Optimum.at(first)) if has_moved else best


def with_later_optima(fit: Fit, found: Iterable[Optimum]) -> Fit:
    """The base fit, given optima of the same data that other searches have since found."""
    better = best_of(fit, found)
    return better if better.shares_values_with(fit) else _settled(better)


def _settled(fit: Fit) -> Fit:
    for _ in range(_MOST_TUNINGS):
        fit = looked_further(_tuned(fit))
        if Tuner(fit, SETTLED_SDNR).is_settled:
            break
    return fit


def _tuned(fit: Fit) -> Fit:
    """Its model has the weights found, and so has any that is built from that model's stock."""
    solution = fit.copy()
    tuner, evaluations = Tuner(solution, SETTLED_SDNR), fit.evaluations
    if not tuner.weights:
        return fit
    refitter = Refitter(fit.model.parameters.matters)
    with one_blas_thread(), np.errstate(all="ignore"):
        for _ in tuner.rounds(_MOST_ROUNDS):
            outcome = refitter.refit(solution)
            evaluations += outcome.evaluations
            if not outcome.converged:
                break
    return polished(replace(solution, model=_with_weights(fit.model, tuner)), evaluations)


def _with_weights(model: Model, tuner: Tuner) -> Model:
    likelihoods = {f"{one.path}.likelihood": one.likelihood for one in model.compositions}
    stock = with_changes(model.stock, {**tuner.values, **likelihoods})
    start = evaluate_model(model, tuner.values)
    return start.as_start(stock=stock, untuned=model.untuned or model.stock)
