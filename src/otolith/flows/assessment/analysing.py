"""From a stock's models to all their results."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

from distributed import Client

from otolith.assess.cautions.of_fit import cautions_of_fit
from otolith.assess.cautions.rows import caution_tables
from otolith.assess.indices.correlations import correlation_tables
from otolith.assess.inference import fit_model, fit_tables
from otolith.flows.assessment.analyses import ANALYSES, Basis, diagnosed
from otolith.flows.assessment.production import production_results
from otolith.flows.assessment.steps import step
from otolith.flows.modelling import DeliveredFiles, Models
from otolith.flows.spool import Spool
from otolith.schemas.errors import InputError
from otolith.schemas.stock import Stock
from otolith.schemas.stock.limits import MAX_REPLICATES
from otolith.schemas.stock.paths import with_changes


def with_options(stock: Stock, replicates: int | None, seed: int | None = None) -> Stock:
    """Where the production model is the only one, the replicates are its bootstrap's trials."""
    if replicates is not None and replicates > MAX_REPLICATES:
        raise InputError(f"--replicates {replicates}: The limit is {MAX_REPLICATES:,}. Give fewer.")
    if (production := stock.production) and not stock.fleets:
        if replicates == 1:
            raise InputError("--replicates 1: One trial gives no interval. Give more, or 0.")
        replicates = production.bootstrap.trials if replicates is None else replicates
        bootstrap = production.bootstrap.model_copy(update={"trials": replicates})
        production = production.model_copy(update={"bootstrap": bootstrap})
    options = {"replicates": replicates, "seed": seed}
    given = {f"ensemble.{name}": value for name, value in options.items() if value is not None}
    ensemble = with_changes(stock, given).ensemble
    return stock.model_copy(update={"ensemble": ensemble, "production": production})


def analyse(
    models: Models,
    client: Client,
    results: Spool,
    files: DeliveredFiles | None,
    analyses: Sequence[Callable[[Basis], None]] = ANALYSES,
) -> None:
    if models.prepared:
        results.add(models.prepared.tables)
    results.add(correlation_tables(models.indices))
    if models.catch_age:
        fit = step("Fitting the base model", partial(fit_model, models.catch_age))
        basis = Basis(models.stock, models.inputs, fit, client, results)
        if fit.converged and files:
            basis = replace(basis, fit=diagnosed(basis, models, files))
        step("Examining the base fit", partial(_add_base_fit, basis))
        for analysis in analyses if fit.converged else ():
            analysis(basis)
    if models.production:
        results.add(production_results(models.production, client))


def _add_base_fit(basis: Basis) -> None:
    cautions = cautions_of_fit(basis.fit, basis.inputs)
    basis.results.add(fit_tables(basis.fit) | caution_tables(cautions))
