"""A stock's production model as result tables."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

from otolith.assess.production.bootstrap import Bootstrap, Trial, combine_trials
from otolith.assess.production.from_stock import StockProduction
from otolith.assess.production.projection import Control, project_production
from otolith.assess.production.results import ProductionFit
from otolith.assess.results import Results
from otolith.schemas import production_results as tables
from otolith.schemas.results import FITS, REFERENCE_POINTS, TIMESERIES
from otolith.schemas.stock.production import ProductionProjection


def production_tables(
    model: StockProduction, fit: ProductionFit, trials: Sequence[Trial] = ()
) -> Results:
    """With its projections and warnings. A stock's only model is also its base fit."""
    findings, level = model.findings, model.settings.bootstrap.level
    with findings.step("production.bootstrap"):
        bootstrap = combine_trials(fit, trials) if trials else None
    _add_fit(model, fit, bootstrap)
    _add_indices(model, fit)
    for name, scenario in model.settings.projections.items() if fit.converged else ():
        with findings.step(f"production.projections.{name}"):
            projection = project_production(bootstrap or fit, _plan(model, scenario))
        rows = projection.to_table(level).to_pylist()
        findings.add(tables.PRODUCTION_PROJECTIONS, rows, scenario=name, unit=model.unit)
    if not model.stock.fleets:
        _add_as_base_fit(model, fit)
    return findings.tables()


def _add_fit(model: StockProduction, fit: ProductionFit, bootstrap: Bootstrap | None) -> None:
    add, level = model.findings.add, model.settings.bootstrap.level
    names = ("converged", "objective", "mse", "contrast", "nearness", "starts", "agreeing_starts")
    row = fit.quantities | {name: getattr(fit, name) for name in names} | {"unit": model.unit}
    if bootstrap is None:
        add(tables.PRODUCTION, [row], trials=0)
        estimates = ({"quantity": name, "estimate": one} for name, one in fit.quantities.items())
        add(tables.PRODUCTION_ESTIMATES, estimates)
        add(tables.PRODUCTION_TIMESERIES, fit.trajectory().to_pylist(), unit=model.unit)
        return
    trials, replaced = bootstrap.trials, sum(bootstrap.replaced.values())
    add(tables.PRODUCTION, [row], trials=len(trials), replaced_trials=replaced, level=level)
    add(tables.PRODUCTION_ESTIMATES, bootstrap.summary(level).to_pylist())
    add(tables.PRODUCTION_TIMESERIES, bootstrap.trajectory(level).to_pylist(), unit=model.unit)
    for trial in trials:
        values = ({"quantity": name, "value": one} for name, one in trial.quantities.items())
        add(tables.PRODUCTION_TRIALS, values, trial=trial.number)


def _add_indices(model: StockProduction, fit: ProductionFit) -> None:
    for index in fit.indices:
        model.findings.add(tables.PRODUCTION_INDICES, [asdict(index)], fleet=index.name)
        rows = (
            {"year": year, "observed": observed, "predicted": predicted}
            for year, observed, predicted in zip(
                model.data.years, index.observed, index.predicted, strict=True
            )
        )
        model.findings.add(tables.PRODUCTION_FITS, rows, fleet=index.name)
    for pair in fit.correlations:
        subject = f"{pair.first} and {pair.second}"
        model.findings.add_checks(subject, production_index_correlation=pair.r)


def _plan(model: StockProduction, scenario: ProductionProjection) -> list[tuple[Control, float]]:
    blocks = scenario.fishing if isinstance(scenario.fishing, dict) else {0: scenario.fishing}
    first_year = model.stock.years[1] + 1
    steps: list[Any] = []
    for year in range(first_year, first_year + scenario.years):
        block = max((first for first in blocks if first <= year), default=min(blocks))
        steps += blocks[block].model_dump(exclude_none=True).items()
    return steps


def _add_as_base_fit(model: StockProduction, fit: ProductionFit) -> None:
    """Biomass stands in for spawning output."""
    values, add = fit.quantities, model.findings.add
    bmsy, status, share = values["bmsy"], values["b_over_bmsy"], model.stock.reference_points.msst
    assert isinstance(share, float)
    base = {"analysis": "base", "member": 0}
    base |= {f"{name}_unit": model.unit for name in ("ssb", "biomass", "catch")}
    reason = None if fit.converged else "The production model's search did not converge."
    outcome = {"converged": fit.converged, "kept": fit.converged, "reason": reason}
    add(FITS, [outcome], objective=fit.objective, **base)
    years = fit.trajectory().to_pylist()[:-1]
    add(TIMESERIES, (row | {"ssb": row["biomass"], "f_full": row["f"]} for row in years), **base)
    points = {
        "ssb0": fit.k,
        "fmsy": values["fmsy"],
        "msy": fit.msy,
        **dict.fromkeys(("ssb_msy", "biomass_msy", "ssb_reference"), bmsy),
        "f_reference": values["fmsy"],
        "msst": share * bmsy,
        "f_current": years[-1]["f"],
        "ssb_current": status * bmsy,
        "f_over_reference": values["f_over_fmsy"],
        "ssb_over_reference": status,
        "ssb_over_msst": status / share,
    }
    add(REFERENCE_POINTS, [points], basis="msy", **base)
