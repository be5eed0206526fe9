"""A stock's production model as result tables."""

from collections.abc import Iterable
from dataclasses import asdict
from typing import Any

from otolith.assess.production.bootstrap import Bootstrap, Trial, combine_trials
from otolith.assess.production.from_stock import StockProduction
from otolith.assess.production.projection import Control, project_production
from otolith.assess.production.results import ProductionFit
from otolith.assess.results import Results
from otolith.assess.statistics.estimates import announce
from otolith.assess.statistics.findings import LEVEL
from otolith.schemas.errors import InputError
from otolith.schemas.results import CAUTIONS, FITS, REFERENCE_POINTS, SIZE, TIMESERIES, UNDETERMINED
from otolith.schemas.results import production as tables
from otolith.schemas.stock.production import ProductionProjection

_SUBJECTS = {"msy": SIZE, "f_over_fmsy": "f_over_reference", "b_over_bmsy": "ssb_over_msst"}


def production_tables(
    production: StockProduction, trials: Iterable[Trial] | None = None, failure: str | None = None
) -> Results:
    """The `production` model's fit, projections and warnings. Call it once.

    A stock's only model is also its base fit. The bootstrap's `trials` give intervals. If they
    could not be made, `failure` says why, and becomes a warning.
    """
    fit, findings = production.fit, production.findings
    with findings.step("production.bootstrap"):
        bootstrap = _bootstrap(fit, trials, failure)
    _add_fit(production, fit, bootstrap)
    _add_indices(production, fit)
    with findings.step("production"):
        findings.add_covariance(fit.estimates.names, fit.estimates.covariance)
    for name, scenario in production.settings.projections.items() if fit.converged else ():
        with findings.step(f"production.projections.{name}"):
            projection = project_production(bootstrap or fit, _plan(production, scenario))
        rows = projection.to_table(LEVEL).to_pylist()
        findings.add(tables.PRODUCTION_PROJECTIONS, rows, scenario=name, unit=production.unit)
    if not production.stock.fleets:
        _add_as_only_model(production, bootstrap)
    return findings.tables()


def _bootstrap(
    fit: ProductionFit, trials: Iterable[Trial] | None, failure: str | None
) -> Bootstrap | None:
    if trials is not None:
        try:
            return combine_trials(fit, trials)
        except InputError as error:
            failure = str(error)
    if failure:
        announce([f"There are no intervals. {failure}"])
    return None


def _add_fit(production: StockProduction, fit: ProductionFit, bootstrap: Bootstrap | None) -> None:
    add = production.findings.add
    names = ("converged", "objective", "mse", "contrast", "nearness", "starts", "agreeing_starts")
    row = fit.quantities | {name: getattr(fit, name) for name in names} | {"unit": production.unit}
    if bootstrap is None:
        add(tables.PRODUCTION, [row], trials=0)
        estimates = ({"quantity": name, "estimate": one} for name, one in fit.quantities.items())
        add(tables.PRODUCTION_ESTIMATES, estimates)
        add(tables.PRODUCTION_TIMESERIES, fit.trajectory().to_pylist(), unit=production.unit)
        return
    trials, replaced = bootstrap.trials, sum(bootstrap.replaced.values())
    add(tables.PRODUCTION, [row], trials=len(trials), replaced_trials=replaced)
    add(tables.PRODUCTION_ESTIMATES, bootstrap.summary(LEVEL).to_pylist())
    add(tables.PRODUCTION_TIMESERIES, bootstrap.trajectory(LEVEL).to_pylist(), unit=production.unit)
    for trial in trials:
        values = ({"quantity": name, "value": one} for name, one in trial.quantities.items())
        add(tables.PRODUCTION_TRIALS, values, trial=trial.number)


def _add_indices(production: StockProduction, fit: ProductionFit) -> None:
    for index in fit.indices:
        production.findings.add(tables.PRODUCTION_INDICES, [asdict(index)], fleet=index.name)
        rows = (
            {"year": year, "observed": observed, "predicted": predicted}
            for year, observed, predicted in zip(
                production.data.years, index.observed, index.predicted, strict=True
            )
        )
        production.findings.add(tables.PRODUCTION_FITS, rows, fleet=index.name)
    for pair in fit.correlations:
        subject = f"{pair.first} and {pair.second}"
        production.findings.add_diagnostics(subject, production_index_correlation=pair.r)


def _plan(
    production: StockProduction, scenario: ProductionProjection
) -> list[tuple[Control, float]]:
    blocks = scenario.fishing if isinstance(scenario.fishing, dict) else {0: scenario.fishing}
    first_year = production.stock.years[1] + 1
    steps: list[Any] = []
    for year in range(first_year, first_year + scenario.years):
        block = max((first for first in blocks if first <= year), default=min(blocks))
        steps += blocks[block].model_dump(exclude_none=True).items()
    return steps


def _add_as_only_model(production: StockProduction, bootstrap: Bootstrap | None) -> None:
    """The fit is the base fit, its trials are the ensemble, and biomass is the spawning output."""
    fit, add = production.fit, production.findings.add
    units = {f"{name}_unit": production.unit for name in ("ssb", "biomass", "catch")}
    base = {"analysis": "base", "member": 0} | units
    reason = None if fit.converged else "The production model's warnings say what to try."
    outcome = {"converged": fit.converged, "kept": fit.converged, "reason": reason}
    add(FITS, [outcome], objective=fit.objective, max_gradient=fit.solution.gradient, **base)
    add(
        CAUTIONS,
        ({"subject": _SUBJECTS[name], "message": why} for name, why in fit.undetermined.items()),
        kind=UNDETERMINED,
    )
    years = fit.trajectory().to_pylist()[:-1]
    add(TIMESERIES, (row | {"ssb": row["biomass"], "f_full": row["f"]} for row in years), **base)
    add(REFERENCE_POINTS, [_reference_points(production, fit.quantities)], **base)
    for trial in bootstrap.trials if bootstrap else ():
        member = {"analysis": "ensemble", "member": trial.number} | units
        add(FITS, [{"converged": True, "kept": True}], **member)
        add(REFERENCE_POINTS, [_reference_points(production, trial.quantities)], **member)


def _reference_points(production: StockProduction, values: dict[str, float]) -> dict[str, Any]:
    bmsy, status = values["bmsy"], values["b_over_bmsy"]
    share = production.stock.reference_points.msst
    assert isinstance(share, float)
    return {
        "basis": "msy",
        "ssb0": values["k"],
        "msy": values["msy"],
        **dict.fromkeys(("fmsy", "f_reference"), values["fmsy"]),
        **dict.fromkeys(("ssb_msy", "biomass_msy", "ssb_reference"), bmsy),
        "msst": share * bmsy,
        "f_current": values["f_over_fmsy"] * values["fmsy"],
        "ssb_current": status * bmsy,
        "f_over_reference": values["f_over_fmsy"],
        "ssb_over_reference": status,
        "ssb_over_msst": status / share,
    }
