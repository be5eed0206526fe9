"""Whether the data determine a catch-at-age model's size and status.

A standard error alone misleads here: the likelihood is often steep on one side and level on the
other. So a wide one only starts a profile of the parameters that lie behind it.
"""

from collections.abc import Iterator

import numpy as np

from otolith.assess.cautions.no_answer import no_answer
from otolith.assess.cautions.rows import COMPARED, RATIOS, Caution, figure, name_of
from otolith.assess.compiled import Floats, one_blas_thread
from otolith.assess.inference.failure import NO_SIZE, SIZE_REMEDY
from otolith.assess.inference.fit import Fit
from otolith.assess.inference.other_optima import RISE_95
from otolith.assess.inference.refitter import Refitter
from otolith.assess.inference.uncertainty import covariance, errors_and_correlations
from otolith.assess.model.roles import Role
from otolith.assess.model.solution import Solution
from otolith.assess.model.status import Status
from otolith.schemas.results import SIZE, UNDETERMINED

# Below this CV even a profile that levels out at an infinite stock has risen by over 1.92.
_WIDE_CV = 0.35
_PROFILED_EACH = 2
_LOOSE_FACTOR = 3.0
# In standard errors, so that the fourth step of a parabola is just within its 95% interval.
_STEP_ERRORS, _LONGEST_STEP, _MOST_STEPS = 0.48, 0.6, 12
_HALVINGS = 3


def undetermined(fit: Fit) -> Iterator[Caution]:
    """Of a fit that has converged."""
    if _is_size_on_bound(fit):
        message = f"{NO_SIZE}: recruitment.log_r0 is on its upper bound. Raise that. {SIZE_REMEDY}"
        yield Caution(UNDETERMINED, SIZE, message)
        return
    places, labels = _behind_wide_errors(fit), fit.model.parameters.labels()
    plausible = [fit.status, *(one.status for one in fit.other_optima)]
    with one_blas_thread(), np.errstate(all="ignore"):
        plausible += [status for place in places for status in _profile(fit, place)]
    ratios = {column: [getattr(one, column) for one in plausible] for column in RATIOS}
    names = {column: name_of(column, fit.status.basis) for column in RATIOS}
    loose = " or ".join(labels[place][0] for place in places[:2]) or "what differs between them"
    found = list(
        no_answer("the stock's size", [one.ssb_current for one in plausible], ratios, names)
    )
    for one in found:
        remedy = SIZE_REMEDY if one.subject == SIZE else f"Add data, or give {loose} a prior."
        yield one._replace(message=f"{one.message} {remedy}")
    for column in () if found else RATIOS:
        lowest, highest = np.nanmin([1.0, *ratios[column]]), np.nanmax([1.0, *ratios[column]])
        if lowest < 1 < highest and highest > _LOOSE_FACTOR * lowest:
            message = (
                f"The data hardly settle {names[column]}: fits that are about as good put it at "
                f"{figure(lowest)} and at {figure(highest)}, on both sides of its limit. Add data, "
                f"or give {loose} a prior."
            )
            yield Caution("loose_status", column, message)


def _is_size_on_bound(fit: Fit) -> bool:
    parameters = fit.model.parameters
    estimates = fit.estimates
    is_high = parameters.on_bound(estimates) & (
        parameters.upper - estimates < estimates - parameters.lower
    )
    return bool((is_high & parameters.with_role(Role.LOG_R0)).any())


def log_errors(fit: Fit) -> tuple[Floats, Floats]:
    """The standard errors of the logs of `COMPARED`, and their correlations with the parameters."""

    def logs(solution: Solution) -> Floats:
        status = solution.exact_status
        return np.log([getattr(status, column) for column in COMPARED])

    with np.errstate(all="ignore"):
        return errors_and_correlations(fit, logs)


def _behind_wide_errors(fit: Fit) -> list[int]:
    """The places of the single parameters that are most correlated with a loose result."""
    errors, correlations = log_errors(fit)
    is_single = np.array([place is None for _, place in fit.model.parameters.labels()], bool)
    strengths = np.nan_to_num(abs(correlations)) * is_single[:, None]
    closest = np.argsort(-strengths, axis=0, kind="stable")[:_PROFILED_EACH, errors > _WIDE_CV]
    return [place for place in dict.fromkeys(closest.ravel().tolist()) if strengths[place].any()]


def _profile(fit: Fit, place: int) -> Iterator[Status]:
    """Outwards from the estimate both ways, for as long as the fit is about as good."""
    parameters, limit = fit.model.parameters, fit.objective + RISE_95
    held = parameters.values[place]
    refitter = Refitter.guided_by(fit, fit.model, parameters.among(held))
    lower, upper = parameters.lower[place], parameters.upper[place]
    longest = _LONGEST_STEP if np.isinf(lower) else (upper - lower) / _MOST_STEPS
    step = min(_STEP_ERRORS * np.sqrt(covariance(fit)[place, place]), longest)
    for stride in (-step, step):
        inside, halvings = fit.copy(), 0
        for _ in range(_MOST_STEPS):
            solution = inside.copy()
            solution[held] = np.clip(solution[held] + stride / 2**halvings, lower, upper)
            if solution[held] == inside[held] or halvings > _HALVINGS:
                break
            solution.recompute()
            search = refitter.search(solution)
            start = search.matched_to_catches(search.position())
            is_inside = refitter.from_nearby(search, start).objective < limit
            # Once a step has passed the interval's end, shorter ones close in on it.
            halvings += bool(halvings or not is_inside)
            if is_inside:
                solution.recompute()
                inside = solution
                yield solution.status
