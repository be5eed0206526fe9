"""The base fit: a search from the start values, any tuning of weights, and a look for better."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np

from otolith.assess.compiled import one_blas_thread
from otolith.assess.inference.cold_start import search_in_phases
from otolith.assess.inference.fit import Fit, Optimum, State, fit_from_start, polished
from otolith.assess.inference.other_optima import best_of, looked_further
from otolith.assess.inference.search import GRADIENT_TOLERANCE, Search
from otolith.assess.inference.weighting import SETTLED_SDNR, Tuner
from otolith.assess.model.layout import Model
from otolith.schemas.stock.paths import with_changes

_MOST_ROUNDS = 40
# Another optimum has other residuals, and so other weights, under which it may not be the best.
_MOST_TUNINGS = 3


def fit_model(model: Model) -> Fit:
    """The best optimum that can be found, at the weights that the stock file asks for."""
    best = _settled(first := fit_from_start(model))
    has_moved = first.converged and best.model is model and best.cells is not first.cells
    return replace(best, first_optimum=Optimum.at(first)) if has_moved else best


def with_later_optima(fit: Fit, found: Iterable[Optimum]) -> Fit:
    """The base fit, given optima of the same data that other searches have since found."""
    better = best_of(fit, found)
    return better if better.cells is fit.cells else _settled(better)


def _settled(fit: Fit) -> Fit:
    for _ in range(_MOST_TUNINGS):
        fit = looked_further(_tuned(fit))
        if Tuner(fit, SETTLED_SDNR).is_settled:
            break
    return fit


def _tuned(fit: Fit) -> Fit:
    """Its model has the weights found, and so has any that is built from that model's stock."""
    model, cells = fit.model, fit.cells.copy()
    tuner, evaluations = Tuner(State(model, cells), SETTLED_SDNR), fit.evaluations
    if not tuner.weights:
        return fit
    is_free = model.parameters.matters
    with one_blas_thread(), np.errstate(all="ignore"):
        for _ in tuner.rounds(_MOST_ROUNDS):
            search = Search(model, cells, is_free)
            outcome = search.converge_from_nearby(search.clear_of_bounds(search.position()), None)
            if not outcome.converged:
                cells[model.parameters.cells] = model.start[model.parameters.cells]
                outcome = outcome.then(search_in_phases(model, cells, is_free, GRADIENT_TOLERANCE))
            model.program.run(cells)
            evaluations += outcome.evaluations
            if not outcome.converged:
                break
    return polished(_with_weights(model, tuner), cells, evaluations)


def _with_weights(model: Model, tuner: Tuner) -> Model:
    start, changes = model.start.copy(), dict[str, Any](tuner.values)
    start[[model.settings[path] for path in changes]] = list(changes.values())
    model.program.run(start)
    changes |= {f"{one.path}.likelihood": one.likelihood for one in model.compositions}
    stock = with_changes(model.stock, changes)
    return replace(model, stock=stock, start=start, untuned=model.untuned or model.stock)
