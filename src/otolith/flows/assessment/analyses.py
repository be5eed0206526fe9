"""The tasks that fit a stock's models and analyse the fits.

To add an analysis, write a task that takes the base fit and returns its tables, and call it in
`analysing.py`. A new table is declared in `otolith.schemas.results`.
"""

from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

from otolith.assess.advice.projections.advice import advice_tables
from otolith.assess.advice.reference_points.benchmarks import benchmark_tables
from otolith.assess.cautions.of_ensemble import cautions_of_ensemble
from otolith.assess.cautions.of_fit import cautions_of_fit
from otolith.assess.cautions.rows import caution_tables
from otolith.assess.indices.correlations import correlation_tables
from otolith.assess.inference import Fit, fit_model, fit_tables
from otolith.assess.inference.ensemble.gathering import Gathering
from otolith.assess.inference.ensemble.refitting import Ensemble
from otolith.assess.model.terminal import Terminal
from otolith.assess.production import Trial, run_trials
from otolith.assess.production.tables import production_tables
from otolith.assess.results import Results, combine
from otolith.flows.fan_out import fan_out, in_batches, refit_replicates
from otolith.flows.modelling import StockSetup
from otolith.flows.progress import working
from otolith.flows.services.dask_connection import DaskConnection
from otolith.flows.spool import Spool
from otolith.flows.tasks import task
from otolith.schemas.errors import InputError, UnreachableError

_REFITTING = "Refitting the replicates"
_BOOTSTRAPPING = "Bootstrapping the production model"


class Refits(NamedTuple):
    """The ensemble's results."""

    replicates: Spool
    """The tables that have many rows for each replicate."""
    summary: Results
    terminal: Terminal | None
    """Of the replicates that were kept, for the projections."""


class Trials(NamedTuple):
    """The production model's bootstrap."""

    done: list[Trial] | None
    failure: str | None = None
    """Why there are none."""


@task("Tabulating the estimated inputs", is_announced=False)
def tabulate_estimates(setup: StockSetup) -> Results:
    """The tables of any estimated biology and indices, and the indices' correlations."""
    estimated = setup.prepared.tables if setup.prepared else {}
    return combine([estimated, correlation_tables(setup.indices)])


@task("Fitting the base model")
def fit_base_model(setup: StockSetup) -> Fit:
    """The best optimum of the catch-at-age model, which may not have converged."""
    assert setup.catch_age
    return fit_model(setup.catch_age)


@task("Examining the base fit")
def examine_base_fit(fit: Fit, setup: StockSetup) -> Results:
    """The fit's own tables, and the cautions about it."""
    return fit_tables(fit) | caution_tables(cautions_of_fit(fit, setup.inputs))


@task("Finding the benchmarks")
def find_benchmarks(fit: Fit) -> Results:
    """The tables of the `fit`'s reference points, on each basis that its stock asks for."""
    return benchmark_tables(fit, fit.model.stock.ensemble.seed)


@task(_REFITTING, is_announced=False)
def refit_ensemble(fit: Fit, setup: StockSetup, dask: DaskConnection) -> Refits:
    """Each batch goes to disk as it arrives from the workers."""
    count, seed = setup.stock.ensemble.replicates, setup.stock.ensemble.seed
    with dask.client() as client, working(_REFITTING, count) as advance:
        ensemble = Ensemble(fit, seed, setup.inputs, partial(fan_out, client))
        gathering = Gathering(ensemble)

        def arriving() -> Iterator[Results]:
            for batch in refit_replicates(client, ensemble, count):
                yield gathering.add(batch)
                advance(len(batch.reasons))

        replicates = Spool(arriving())
        tables, terminal, kept = gathering.finish()
        return Refits(
            replicates, tables | caution_tables(cautions_of_ensemble(fit, kept)), terminal
        )


@task("Projecting the stock")
def project_stock(fit: Fit, refits: Refits | None) -> Results:
    """The projections extend the replicates that the ensemble keeps, or else the base fit."""
    return advice_tables(fit, refits.terminal if refits else None, fit.model.stock.ensemble.seed)


@task(_BOOTSTRAPPING, is_announced=False)
def bootstrap_production(setup: StockSetup, dask: DaskConnection) -> Trials:
    """A fit that cannot be bootstrapped is still reported, without intervals."""
    production = setup.production
    assert production
    count, trials = production.settings.bootstrap.trials, list[Trial]()
    work = partial(run_trials, production.fit, seed=production.stock.ensemble.seed)
    with dask.client() as client, working(_BOOTSTRAPPING, count) as advance:
        try:
            for batch in in_batches(client, work, count):
                trials += batch
                advance(len(batch))
        except UnreachableError:
            raise
        except InputError as error:
            return Trials(None, str(error))
    return Trials(trials)


@task("Tabulating the production model", is_announced=False)
def tabulate_production(setup: StockSetup, trials: Trials | None) -> Results:
    """Its fit, its projections, and any intervals."""
    assert setup.production
    return production_tables(setup.production, *(trials or ()))
