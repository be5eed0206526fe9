"""The search from start values that may be far from any optimum."""

from typing import Any

import numpy as np

from otolith.assess.compiled import Floats
from otolith.assess.inference.search import Outcome, Search, whitener_of
from otolith.assess.model.layout import Model, Parameters

# An early phase only has to bring the next one near, so it is neither long nor exact.
_EARLY_GRADIENT = 1.0
_EARLY_ROUNDS = 2
# A dome whose second highest age is above this may fit better with that age as its peak.
_NEAR_PEAK = 0.9
_PEAK_SHIFT_YEARS = 0.25
_PEAK_EVALUATIONS = 300
_REAL_GAIN = 1e-3


def search_in_phases(model: Model, cells: Floats, is_free: Any, tolerance: float) -> Outcome:
    """Minimise from the values in `cells`, freeing the parameters phase by phase."""
    phase_of = model.parameters.phase
    outcome = Outcome(np.inf, 0.0, 0)
    for phase in np.unique(phase_of[is_free])[:-1]:
        search = _prepare(model, cells, is_free & (phase_of <= phase), phase)
        position = search.clear_of_bounds(search.position())
        outcome = outcome.then(search.descend(position, _EARLY_GRADIENT, _EARLY_ROUNDS))

    search = _prepare(model, cells, is_free, np.inf)
    outcome = outcome.then(search.descend(search.clear_of_bounds(search.position()), tolerance))
    outcome = try_other_peaks(model, search, outcome, tolerance)
    model.program.run(cells)
    return outcome


def jittered(
    parameters: Parameters, values: Floats, spread: float, random: np.random.Generator
) -> Floats:
    """Each value times a lognormal factor, reflected back inside its bounds.

    Logarithms and deviations have the factor's logarithm added instead.
    """
    lower, upper = parameters.lower, parameters.upper
    is_added = [
        place is not None or path.rpartition(".")[2].startswith("log")
        for path, place in parameters.labels()
    ]
    steps = random.normal(0.0, spread, values.size)
    moved = np.where(is_added, values + steps, values * np.exp(steps))
    reflected = (2 * moved.clip(lower, upper) - moved).clip(lower, upper)
    return np.where(parameters.matters, reflected, values)


def _prepare(model: Model, cells: Floats, is_free: Any, phase: float) -> Search:
    target, weight = model.stock.fishing.target_f, model.settings.get("fishing.target_f.weight")
    if target and target.last_phase and weight is not None:
        cells[weight] = target.weight if phase <= target.last_phase else 0.0
    model.program.run(cells)
    return Search(model, cells, is_free)


def try_other_peaks(model: Model, search: Search, best: Outcome, tolerance: float) -> Outcome:
    """Look for a better optimum with each dome's peak at the neighbouring age.

    Dividing a dome by its maximum leaves a ridge where the peak changes age, and there can be an
    optimum on each side of it.
    """
    cells, free_cells = search.objective.cells, search.objective.parameter_cells
    whitener = None
    for dome in model.domes:
        runner_up, peak = np.argsort(cells[dome.values], kind="stable")[-2:]
        if cells[dome.values[runner_up]] < _NEAR_PEAK or dome.a50 not in free_cells:
            continue
        optimum = search.position()
        cells[dome.a50] += _PEAK_SHIFT_YEARS * np.sign(runner_up - peak)
        position = search.clear_of_bounds(search.position())
        if whitener is None:  # The other domes' trials are near enough to share it.
            whitener = whitener_of(search.hessian(position))
        trial = best.then(search.minimise(position, whitener, tolerance, _PEAK_EVALUATIONS))
        if trial.objective < best.objective - _REAL_GAIN and trial.max_gradient > tolerance:
            trial = trial.then(search.descend(position, tolerance))
        if trial.objective < best.objective - _REAL_GAIN and trial.converged:
            best = trial
        else:
            best = best._replace(evaluations=trial.evaluations)
            search.evaluate(optimum[None])
    return best
