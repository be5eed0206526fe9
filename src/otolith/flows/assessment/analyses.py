"""What is done with a base fit that has converged.

To add an analysis, write a function that takes a `Basis` and adds its tables within a step, and
list it in `ANALYSES`. A new table is declared in `otolith.schemas.results`.
"""

from collections.abc import Callable
from dataclasses import dataclass

from distributed import Client

from otolith.assess.catch_age import Fit
from otolith.assess.diagnostics.sensitivities import InputBuilder
from otolith.assess.diagnostics.suite import DiagnosticSuite
from otolith.assess.ensemble.refitting import Ensemble
from otolith.flows.assessment.steps import counted_step
from otolith.flows.fan_out import fan_out, refit_replicates
from otolith.flows.progress import Advance
from otolith.flows.spool import Spool
from otolith.schemas.inputs import Inputs
from otolith.schemas.stock import Stock


@dataclass(frozen=True)
class Basis:
    """What an analysis works from, and where its results go."""

    stock: Stock
    inputs: Inputs
    fit: Fit
    client: Client
    results: Spool
    build_inputs: InputBuilder
    """Makes the inputs of the stock with other settings, from the same files."""


def ensemble(basis: Basis) -> None:
    settings = basis.stock.ensemble

    def refit(advance: Advance) -> None:
        replicates = Ensemble(basis.fit, settings.seed, basis.inputs)
        for batch in refit_replicates(basis.client, replicates, settings.replicates):
            basis.results.add(batch)
            advance(batch["fits"].num_rows)

    if settings.replicates:
        counted_step("Refitting the replicates", settings.replicates, refit)


def diagnostics(basis: Basis) -> None:
    """The retrospective is among them, since the hindcast shares its peels."""
    suite = DiagnosticSuite(basis.fit, basis.inputs, basis.stock.ensemble.seed, basis.build_inputs)

    def check(advance: Advance) -> None:
        of_jobs = []
        for tables in fan_out(basis.client, suite.run, range(len(suite.jobs))):
            of_jobs.append(tables)
            advance(1)
        basis.results.add(suite.conclude(of_jobs))

    if suite.jobs:
        counted_step("Running the diagnostics", len(suite.jobs), check)


ANALYSES: tuple[Callable[[Basis], None], ...] = (ensemble, diagnostics)
