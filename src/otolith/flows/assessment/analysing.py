"""From a stock's models to their results: which tasks run, and what each takes from another."""

from otolith.assess.inference import Fit
from otolith.flows.assessment import analyses
from otolith.flows.assessment.diagnosing import diagnose
from otolith.flows.modelling import DeliveredFiles, StockSetup
from otolith.flows.services.dask_connection import DaskConnection
from otolith.flows.spool import Tables


def analyse(setup: StockSetup, files: DeliveredFiles, dask: DaskConnection) -> list[Tables]:
    """All the results of the models in a `setup`, in the order in which they are stored.

    Refits run on `dask`. Sensitivity runs build their inputs from the `files`.
    """
    parts: list[Tables] = [analyses.tabulate_estimates(setup)]
    if setup.catch_age:
        fit = analyses.fit_base_model(setup)
        if fit.converged:
            fit, diagnostics = diagnose(fit, setup, files, dask)
            parts += diagnostics
        parts.append(analyses.examine_base_fit(fit, setup))
        if fit.converged:
            parts += [analyses.find_benchmarks(fit), *_ensemble_and_advice(fit, setup, dask)]
    return parts + _production(setup, dask)


def analyse_for_advice(setup: StockSetup, dask: DaskConnection) -> list[Tables]:
    """As `analyse`, but only what status and catch advice need."""
    parts: list[Tables] = [analyses.tabulate_estimates(setup)]
    if setup.catch_age:
        fit = analyses.fit_base_model(setup)
        parts.append(analyses.examine_base_fit(fit, setup))
        if fit.converged:
            parts += _ensemble_and_advice(fit, setup, dask)
    return parts + _production(setup, dask)


def _ensemble_and_advice(fit: Fit, setup: StockSetup, dask: DaskConnection) -> list[Tables]:
    refits = analyses.refit_ensemble(fit, setup, dask) if setup.stock.ensemble.replicates else None
    parts: list[Tables] = [refits.replicates, refits.summary] if refits else []
    if setup.stock.projections.management_years:
        parts.append(analyses.project_stock(fit, refits))
    return parts


def _production(setup: StockSetup, dask: DaskConnection) -> list[Tables]:
    if (production := setup.production) is None:
        return []
    has_trials = production.settings.bootstrap.trials and production.fit.converged
    trials = analyses.bootstrap_production(setup, dask) if has_trials else None
    return [analyses.tabulate_production(setup, trials)]
