"""What is done with a base fit that has converged.

To add an analysis, write a function that takes a `Basis` and adds its tables within a step, and
list it in `ANALYSES`. A new table is declared in `otolith.schemas.results`.
"""

from collections.abc import Callable
from dataclasses import dataclass

from distributed import Client

from otolith.assess.catch_age import Fit
from otolith.assess.diagnostics.retrospective import retrospective_diagnostics
from otolith.assess.ensemble.refitting import Ensemble
from otolith.assess.results import combine
from otolith.flows.assessment.steps import counted_step
from otolith.flows.fan_out import refit_peels, refit_replicates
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


def ensemble(basis: Basis) -> None:
    settings = basis.stock.ensemble

    def refit(advance: Advance) -> None:
        replicates = Ensemble(basis.fit, settings.seed, basis.inputs)
        for batch in refit_replicates(basis.client, replicates, settings.replicates):
            basis.results.add(batch)
            advance(batch["fits"].num_rows)

    if settings.replicates:
        counted_step("Refitting the replicates", settings.replicates, refit)


def retrospective(basis: Basis) -> None:
    def refit(advance: Advance) -> None:
        peels = []
        for peel in refit_peels(basis.client, basis.fit, basis.inputs):
            peels.append(peel)
            advance(1)
        tables = combine(peels)
        basis.results.add(tables)
        basis.results.add(retrospective_diagnostics(basis.fit, tables))

    if count := basis.stock.retrospective.peels:
        counted_step("Refitting the retrospective peels", count, refit)


ANALYSES: tuple[Callable[[Basis], None], ...] = (ensemble, retrospective)
