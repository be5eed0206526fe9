"""What is done with a base fit that has converged.

To add an analysis, write a function that takes a `Basis` and adds its tables within a step, and
list it in `ANALYSES`. A new table is declared in `otolith.schemas.results`.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from distributed import Client

from otolith.assess.advice.projections.advice import advice_tables
from otolith.assess.advice.reference_points.benchmarks import benchmark_tables
from otolith.assess.cautions.of_ensemble import cautions_of_ensemble
from otolith.assess.cautions.of_fit import replaced_base
from otolith.assess.cautions.rows import caution_tables
from otolith.assess.diagnostics.later_optima import optima_in
from otolith.assess.diagnostics.suite import DiagnosticSuite
from otolith.assess.inference import Fit
from otolith.assess.inference.base_fit import with_later_optima
from otolith.assess.inference.ensemble.gathering import Gathering
from otolith.assess.inference.ensemble.refitting import Ensemble
from otolith.assess.results import Results
from otolith.flows.assessment.steps import counted_step, step
from otolith.flows.fan_out import fan_out, refit_replicates
from otolith.flows.modelling import DeliveredFiles, Models, sensitivity_inputs
from otolith.flows.progress import Advance
from otolith.flows.spool import Spool
from otolith.schemas.inputs import Inputs
from otolith.schemas.stock import Stock

_MOST_RESTARTS = 2


@dataclass(frozen=True)
class Basis:
    """What an analysis works from, and where its results go."""

    stock: Stock
    inputs: Inputs
    fit: Fit
    client: Client
    results: Spool


def benchmarks(basis: Basis) -> None:
    seed = basis.stock.ensemble.seed
    step("Finding the benchmarks", lambda: basis.results.add(benchmark_tables(basis.fit, seed)))


def ensemble_and_advice(basis: Basis) -> None:
    """The projections extend the replicates that the ensemble keeps."""
    count, seed = basis.stock.ensemble.replicates, basis.stock.ensemble.seed
    starts = None

    def refit(advance: Advance) -> None:
        nonlocal starts
        replicates = Ensemble(basis.fit, seed, basis.inputs, partial(fan_out, basis.client))
        gathering = Gathering(replicates)
        for batch in refit_replicates(basis.client, replicates, count):
            basis.results.add(gathering.add(batch))
            advance(len(batch.reasons))
        tables, starts, kept = gathering.finish()
        basis.results.add(tables | caution_tables(cautions_of_ensemble(basis.fit, kept)))

    def project() -> None:
        basis.results.add(advice_tables(basis.fit, starts, seed))

    if count:
        counted_step("Refitting the replicates", count, refit)
    if basis.stock.projections.management_years:
        step("Projecting the stock", project)


def diagnosed(basis: Basis, models: Models, files: DeliveredFiles) -> Fit:
    """Adds the diagnostics' tables, and gives the base fit that they are of.

    They come before all other analyses, because some are refits of the same data. If one of those
    beats the base fit it takes its place, and the diagnostics start again.
    """
    fit, seed = basis.fit, basis.stock.ensemble.seed
    for restarts in range(_MOST_RESTARTS + 1):
        suite = DiagnosticSuite(
            fit, basis.inputs, seed, sensitivity_inputs(fit, files, models.prepared)
        )
        if not suite.jobs:
            return fit
        doing = partial(_run_jobs, basis.client, suite)
        of_jobs = counted_step("Running the diagnostics", len(suite.jobs), doing)
        best = with_later_optima(fit, optima_in(fit, of_jobs))
        if best.cells is fit.cells:
            fit = best  # It may know of more rivals.
            break
        if restarts == _MOST_RESTARTS or not best.converged:
            break
        basis.results.add(caution_tables([replaced_base(fit, best)]))
        fit = best
    basis.results.add(step("Marking the diagnostics", partial(suite.conclude, of_jobs)))
    return fit


def _run_jobs(client: Client, suite: DiagnosticSuite, advance: Advance) -> list[Results]:
    """The retrospective is among them, since the hindcast shares its peels."""
    of_jobs = []
    for tables in fan_out(client, suite.run, range(len(suite.jobs))):
        of_jobs.append(tables)
        advance(1)
    return of_jobs


ANALYSES: tuple[Callable[[Basis], None], ...] = (benchmarks, ensemble_and_advice)
