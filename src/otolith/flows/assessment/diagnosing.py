"""The tasks of the diagnostics, and the loop that connects them."""

from typing import NamedTuple

from otolith.assess.cautions.of_fit import replaced_base
from otolith.assess.cautions.rows import caution_tables
from otolith.assess.diagnostics.later_optima import optima_in
from otolith.assess.diagnostics.suite import DiagnosticSuite
from otolith.assess.inference import Fit
from otolith.assess.inference.base_fit import with_later_optima
from otolith.assess.results import Results
from otolith.flows.fan_out import fan_out
from otolith.flows.modelling import DeliveredFiles, StockSetup, sensitivity_inputs
from otolith.flows.progress import working
from otolith.flows.services.dask_connection import DaskConnection
from otolith.flows.tasks import task

_MOST_RESTARTS = 2
_RUNNING = "Running the diagnostics"


class _Choice(NamedTuple):
    fit: Fit
    replacement: Results | None
    """The caution that says so, if this is another optimum than the base fit's."""


def diagnose(
    fit: Fit, setup: StockSetup, files: DeliveredFiles, dask: DaskConnection
) -> tuple[Fit, list[Results]]:
    """The base fit that the diagnostics are of, and their tables.

    They come before all other analyses, because some are refits of the same data. If one of those
    beats the `fit` it takes its place, and the diagnostics start again.
    """
    cautions: list[Results] = []
    while (suite := _plan(fit, setup, files)).jobs:
        of_jobs = _run(suite, dask)
        fit, replacement = _choose(fit, of_jobs, may_replace=len(cautions) < _MOST_RESTARTS)
        if replacement is None:
            return fit, [*cautions, _mark(suite, of_jobs)]
        cautions.append(replacement)
    return fit, cautions


@task("Planning the diagnostics", is_announced=False)
def _plan(fit: Fit, setup: StockSetup, files: DeliveredFiles) -> DiagnosticSuite:
    rebuilt = sensitivity_inputs(fit, files, setup.prepared)
    return DiagnosticSuite(fit, setup.inputs, setup.stock.ensemble.seed, rebuilt)


@task(_RUNNING, is_announced=False)
def _run(suite: DiagnosticSuite, dask: DaskConnection) -> list[Results]:
    """The retrospective is among them, since the hindcast shares its peels."""
    of_jobs = []
    with dask.client() as client, working(_RUNNING, len(suite.jobs)) as advance:
        for tables in fan_out(client, suite.run, range(len(suite.jobs))):
            of_jobs.append(tables)
            advance(1)
    return of_jobs


@task("Choosing the best optimum", is_announced=False)
def _choose(fit: Fit, of_jobs: list[Results], may_replace: bool) -> _Choice:
    best = with_later_optima(fit, optima_in(fit, of_jobs))
    if best.shares_values_with(fit):
        return _Choice(best, None)  # It may know of more local optima.
    if may_replace and best.converged:
        return _Choice(best, caution_tables([replaced_base(fit, best)]))
    return _Choice(fit, None)


@task("Marking the diagnostics")
def _mark(suite: DiagnosticSuite, of_jobs: list[Results]) -> Results:
    return suite.conclude(of_jobs)
