"""The few results that are kept of every fit, however many fits there are."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from otolith.assess.compiled import Floats
from otolith.assess.inference.fit import Fit
from otolith.assess.model.model import Model
from otolith.assess.model.solution import Solution
from otolith.assess.model.status import Status
from otolith.assess.results import Results
from otolith.schemas import results

SERIES = ("ssb", "biomass", "recruits", "f_full")


class Summary(NamedTuple):
    """One fit among many. `member` is its number within its analysis."""

    member: int
    objective: float
    max_gradient: float
    evaluations: int
    # Why it did not converge, if it did not.
    failure: str | None
    # The rows are `SERIES`.
    series: Floats
    status: Status
    # Of `model.parameters.values`.
    estimates: Floats


def summarise(
    solution: Solution, member: int, max_gradient: float, evaluations: int, failure: str | None
) -> Summary:
    """What is kept of a solution, with its number in its analysis and how its search ended."""
    series = np.array([getattr(solution, name) for name in SERIES])
    estimates = solution.estimates
    return Summary(
        member,
        solution.objective,
        max_gradient,
        evaluations,
        failure,
        series,
        solution.status,
        estimates,
    )


def summarise_fit(fit: Fit, member: int) -> Summary:
    """`summarise`, for a fit that knows how its search ended."""
    return summarise(fit, member, fit.max_gradient, fit.evaluations, fit.failure)


def summary_tables(model: Model, analysis: str, summaries: Sequence[Summary]) -> Results:
    """`fits`, `timeseries`, `reference_points`, and the single numbers among `parameters`."""
    members = np.array([one.member for one in summaries])
    converged = [one.failure is None for one in summaries]
    series = np.array([one.series for one in summaries])
    statuses = zip(*(one.status for one in summaries), strict=True)
    units = {"ssb_unit": model.units.ssb, "biomass_unit": model.units.biomass}

    parameters = model.parameters
    labels = parameters.labels()
    is_single = np.array([place is None for _, place in labels], bool) & parameters.matters
    estimates = np.array([one.estimates for one in summaries])
    return {
        "fits": results.FITS.from_columns(
            analysis=analysis,
            member=members,
            converged=converged,
            kept=converged,
            objective=[one.objective for one in summaries],
            max_gradient=[one.max_gradient for one in summaries],
            evaluations=[one.evaluations for one in summaries],
            reason=[one.failure for one in summaries],
        ),
        "timeseries": results.TIMESERIES.from_columns(
            analysis=analysis,
            member=members[:, None],
            year=model.years,
            **{name: series[:, row] for row, name in enumerate(SERIES)},
            **units,
        ),
        "reference_points": results.REFERENCE_POINTS.from_columns(
            analysis=analysis,
            member=members,
            **dict(zip(Status._fields, statuses, strict=True)),
            **units,
            catch_unit=model.units.catch,
        ),
        "parameters": results.PARAMETERS.from_columns(
            analysis=analysis,
            member=members[:, None],
            path=np.array([path for path, _ in labels])[is_single],
            year_or_age=None,
            estimate=estimates[:, is_single],
            standard_error=None,
            lower=finite_or_nan(parameters.lower[is_single]),
            upper=finite_or_nan(parameters.upper[is_single]),
            on_bound=parameters.on_bound(estimates)[:, is_single],
        ),
    }


def finite_or_nan(values: Floats) -> Floats:
    """An open bound is stored as null."""
    return np.where(np.isfinite(values), values, np.nan)
