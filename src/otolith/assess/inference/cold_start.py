"""The search from start values that may be far from any optimum."""

import numpy as np

from otolith.assess.compiled import Floats
from otolith.assess.inference.search import Outcome, Search, preconditioner_of
from otolith.assess.model.parameters import Flags, Parameters
from otolith.assess.model.solution import Solution

# An early phase only has to bring the next one near, so it is neither long nor exact.
_EARLY_GRADIENT = 1.0
_EARLY_ROUNDS = 2
# A dome whose second highest age is above this may fit better with that age as its peak.
_NEAR_PEAK = 0.9
_PEAK_SHIFT_YEARS = 0.25
_PEAK_EVALUATIONS = 300
_REAL_GAIN = 1e-3


def search_in_phases(solution: Solution, is_free: Flags, tolerance: float) -> Outcome:
    """Minimise in place, freeing the parameters phase by phase, to a gradient of `tolerance`."""
    phase_of = solution.model.parameters.phase
    outcome = Outcome(np.inf, 0.0, 0)
    for phase in np.unique(phase_of[is_free])[:-1]:
        search = _prepare(solution, is_free & (phase_of <= phase), phase)
        outcome = outcome.then(search.descend(search.start(), _EARLY_GRADIENT, _EARLY_ROUNDS))
    search = _prepare(solution, is_free, np.inf)
    outcome = outcome.then(search.descend(search.start(), tolerance))
    outcome = _try_other_peaks(search, outcome, tolerance)
    solution.recompute()
    return outcome


def jittered(
    parameters: Parameters, values: Floats, spread: float, random: np.random.Generator
) -> Floats:
    """Each value times a lognormal factor, reflected back inside its bounds.

    Logarithms and deviations have the factor's logarithm added instead.
    """
    lower, upper = parameters.lower, parameters.upper
    is_added = [entry.is_log for entry in parameters.each()]
    steps = random.normal(0.0, spread, values.size)
    moved = np.where(is_added, values + steps, values * np.exp(steps))
    reflected = (2 * moved.clip(lower, upper) - moved).clip(lower, upper)
    return np.where(parameters.matters, reflected, values)


def enter_phase(solution: Solution, phase: float) -> None:
    """Switch on or off what the objective has only in early phases. The last phase is infinity."""
    target, weight = solution.model.stock.fishing.target_f, "fishing.target_f.weight"
    if target and target.last_phase and weight in solution.model.settings:
        solution[weight] = target.weight if phase <= target.last_phase else 0.0


def _prepare(solution: Solution, is_free: Flags, phase: float) -> Search:
    enter_phase(solution, phase)
    solution.recompute()
    return Search(solution, is_free)


def _try_other_peaks(search: Search, best: Outcome, tolerance: float) -> Outcome:
    """Look for a better optimum with each dome's peak at the neighbouring age.

    Dividing a dome by its maximum leaves a ridge where the peak changes age, and there can be an
    optimum on each side of it.
    """
    solution, model = search.solution, search.solution.model
    preconditioner = None
    for dome in model.domes:
        runner_up, peak = np.argsort(solution[dome.values], kind="stable")[-2:]
        is_free = model.parameters.include(dome.a50, search.is_free)
        if solution[dome.values[runner_up]] < _NEAR_PEAK or not is_free:
            continue
        optimum = search.position()
        solution[dome.a50] += _PEAK_SHIFT_YEARS * np.sign(runner_up - peak)
        position = search.start()
        if preconditioner is None:  # The other domes' trials are near enough to share it.
            preconditioner = preconditioner_of(search.hessian(position))
        trial = best.then(search.minimise(position, preconditioner, tolerance, _PEAK_EVALUATIONS))
        if trial.objective < best.objective - _REAL_GAIN and trial.max_gradient > tolerance:
            trial = trial.then(search.descend(position, tolerance))
        if trial.objective < best.objective - _REAL_GAIN and trial.converged:
            best = trial
        else:
            best = best._replace(evaluations=trial.evaluations)
            search.evaluate(optimum[None])
    return best
