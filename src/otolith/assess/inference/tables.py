"""Everything that is kept of the base fit, as result tables."""

from itertools import compress
from typing import Any

import numpy as np
import pyarrow as pa

from otolith.assess.compiled import Floats
from otolith.assess.dynamics.equilibrium import per_recruit
from otolith.assess.inference.fit import Fit
from otolith.assess.inference.summaries import SERIES, finite_or_nan, summarise_fit, summary_tables
from otolith.assess.inference.uncertainty import covariance, standard_errors
from otolith.assess.inference.weighting import SETTLED_SDNR, Tuner
from otolith.assess.model.data_sets import effective_sample_size
from otolith.assess.model.roles import Role
from otolith.assess.model.solution import Solution
from otolith.assess.model.status import STATUS_NUMBERS
from otolith.assess.results import Results
from otolith.schemas import results
from otolith.schemas.tables import Table

_BASE: dict[str, Any] = {"analysis": "base", "member": 0}
_EQUILIBRIUM_POINTS = 301


def fit_tables(fit: Fit) -> Results:
    """The base fit's results, as tables by their names in the lake's schema `results`."""
    return summary_tables(fit.model, "base", [summarise_fit(fit, 0)]) | {
        "parameters": _parameters(fit),
        "settings": _settings(fit),
        "standard_errors": _standard_errors(fit),
        "objective_terms": results.OBJECTIVE_TERMS.from_columns(
            **_BASE, term=list(fit.terms), value=list(fit.terms.values())
        ),
        "series_fits": _series_fits(fit),
        "composition_fits": _composition_fits(fit),
        "population": _population(fit),
        "catch_at_age": _catch_at_age(fit),
        "recruitment": _recruitment(fit),
        "equilibrium": _equilibrium(fit),
        **weight_tables(fit),
    }


def weight_tables(fit: Fit) -> Results:
    """The weights that were tuned, if any were."""
    tuner = Tuner(fit, SETTLED_SDNR)
    rows = [
        {"data_set": name, "path": path, "value": value, "sdnr": sdnr}
        for (name, sdnr), (path, value) in zip(
            tuner.spreads.items(), tuner.values.items(), strict=True
        )
    ]
    return {results.WEIGHTS.name: results.WEIGHTS.from_rows(rows)} if rows else {}


def _parameters(fit: Fit) -> pa.Table:
    parameters = fit.model.parameters
    labels, estimates = parameters.labels(), fit.estimates
    on_bound = parameters.on_bound(estimates)
    return results.PARAMETERS.from_columns(
        **_BASE,
        path=[path for path, _ in labels],
        year_or_age=[place for _, place in labels],
        estimate=estimates,
        standard_error=np.where(on_bound, np.nan, np.sqrt(covariance(fit).diagonal())),
        lower=finite_or_nan(parameters.lower),
        upper=finite_or_nan(parameters.upper),
        on_bound=on_bound,
    ).filter(parameters.matters)


def _settings(fit: Fit) -> pa.Table:
    parameters = fit.model.parameters
    estimated = {one.path for one in compress(parameters.each(), parameters.matters)}
    paths = [path for path in fit.model.settings if path not in estimated]
    return results.SETTINGS.from_columns(**_BASE, path=paths, value=[fit[path] for path in paths])


def _standard_errors(fit: Fit) -> pa.Table:
    model = fit.model
    log_f = [one for one in model.parameters.entries if one.meaning.role is Role.LOG_F]
    log_f = [one for one in log_f if one.values.size]

    def quantities(solution: Solution) -> Floats:
        series = [getattr(solution, name) for name in SERIES]
        mean_log_f = [solution[one.values].mean() for one in log_f]
        return np.concatenate([*series, solution.exact_status[: len(STATUS_NUMBERS)], mean_log_f])

    undated = STATUS_NUMBERS + [f"{one.path}.mean" for one in log_f]
    return results.STANDARD_ERRORS.from_columns(
        **_BASE,
        quantity=[name for name in SERIES for _ in model.years] + undated,
        year=model.years.tolist() * len(SERIES) + [None] * len(undated),
        estimate=quantities(fit),
        standard_error=standard_errors(fit, quantities),
    )


def _joined(table: Table, parts: list[dict[str, Any]]) -> pa.Table:
    tables = [table.from_columns(**_BASE, **columns) for columns in parts]
    return pa.concat_tables([table.arrow_schema.empty_table(), *tables])


def _series_fits(fit: Fit) -> pa.Table:
    parts = [
        {
            "fleet": series.fleet,
            "kind": series.kind,
            "year": series.years,
            "observed": fit[series.observed],
            "predicted": fit[series.predicted],
            "unit": series.data.unit,
            "log_sd": np.sqrt(fit[series.log_variance]),
            "catchability": None if series.catchability is None else fit[series.catchability],
            "fitted": series.is_fitted,
        }
        for series in fit.model.series
    ]
    return _joined(results.SERIES_FITS, parts)


def _composition_fits(fit: Fit) -> pa.Table:
    parts = [
        {
            "fleet": one.fleet,
            "kind": one.kind,
            "measure": one.measure,
            **one.observed.label_columns(),
            "observed": fit[one.observed],
            "predicted": fit[one.predicted],
            "sample_size": one.data.sample_size[:, None],
            "effective_sample_size": effective_sample_size(fit, one)[:, None],
            "fish": one.data.fish[:, None],
            "fitted": one.is_fitted[:, None],
        }
        for one in fit.model.compositions
    ]
    return _joined(results.COMPOSITION_FITS, parts)


def _population(fit: Fit) -> pa.Table:
    model, biology, stock = fit.model, fit.model.biology, fit.model.population
    numbers, natural_mortality = fit.numbers_at_age, fit[biology.natural_mortality]
    if model.recruitment.lag_years == 0:
        # They would come from a year's spawning that is not modelled.
        numbers[-1, 0] = np.nan
    unknown = np.full(len(model.ages), np.nan)
    rows = np.arange(len(numbers)).clip(max=len(model.years) - 1)
    initial_f = np.full_like(numbers, np.nan)
    initial_f[0] = fit[stock.initial_f]
    return results.POPULATION.from_columns(
        **_BASE,
        **stock.numbers.label_columns(),
        fish=numbers,
        length_mm=fit[biology.length_mm],
        weight=fit[biology.weight],
        **{one.name: fit[one][rows] for one in (*biology.shares.values(), biology.spawning_output)},
        natural_mortality=natural_mortality,
        fishing_mortality=np.vstack((fit[stock.mortality] - natural_mortality, unknown)),
        initial_fishing_mortality=initial_f,
        ssb_unit=model.units.ssb,
        biomass_unit=model.units.biomass,
    )


def _catch_at_age(fit: Fit) -> pa.Table:
    model, parts = fit.model, []
    for one in model.components:
        f = np.nan if one.f is None else fit[one.f][:, None]
        selectivity = fit[one.selectivity]
        parts.append(
            {
                "fleet": one.fleet,
                "kind": one.kind,
                **one.selectivity.label_columns(),
                "selectivity": selectivity,
                "f": f,
                "fish": f * selectivity * fit[model.population.mean_numbers],
                "weight": fit[one.weight],
                "catch_unit": model.units.catch,
            }
        )
    return _joined(results.CATCH_AT_AGE, parts)


def _recruitment(fit: Fit) -> pa.Table:
    years, recruitment = fit.model.years, fit.model.recruitment
    deviations = np.full(len(years), np.nan)
    deviations[recruitment.deviation_years - years[0]] = fit[recruitment.deviations]
    parent_rows = np.arange(len(years)) - recruitment.lag_years
    return results.RECRUITMENT.from_columns(
        **_BASE,
        year=years,
        parent_ssb=np.where(parent_rows >= 0, fit.ssb[parent_rows.clip(0)], np.nan),
        recruits=fit.recruits,
        log_deviation=deviations,
        ssb_unit=fit.model.units.ssb,
    )


def _equilibrium(fit: Fit) -> pa.Table:
    regime, units = fit.regime, fit.model.units
    f_full = np.linspace(0, fit.model.stock.reference_points.max_f, _EQUILIBRIUM_POINTS)
    by_f = np.array([per_recruit(regime, f) for f in f_full]).T
    recruits, spawning, biomass, landings, landed_fish, dead_discards, discarded_fish = by_f
    return results.EQUILIBRIUM.from_columns(
        **_BASE,
        f_full=f_full,
        spr=spawning / regime.unfished_spawning_per_recruit,
        yield_per_recruit=landings,
        recruits=recruits,
        ssb=recruits * spawning,
        biomass=recruits * biomass,
        landings=recruits * landings,
        landed_fish=recruits * landed_fish,
        dead_discards=recruits * dead_discards,
        discarded_fish=recruits * discarded_fish,
        ssb_unit=units.ssb,
        biomass_unit=units.biomass,
        catch_unit=units.catch,
    )
