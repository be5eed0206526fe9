"""Retrospective analysis: refits with the last years left out."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from otolith.assess.diagnostics.figures import figure_tables, rows_of
from otolith.assess.inference.fit import Fit, best_fit
from otolith.assess.inference.summaries import SERIES, summarise_fit, summary_tables
from otolith.assess.model.stages import build_model
from otolith.assess.results import Results
from otolith.schemas import results
from otolith.schemas.errors import InputError, SettingError
from otolith.schemas.inputs import Inputs
from otolith.schemas.results.diagnostics import MEMBERS
from otolith.schemas.stock import Stock
from otolith.schemas.stock.paths import with_changes


def peeled_stock(stock: Stock, years_off: int) -> Stock:
    """The stock as it would have been set up that many years earlier.

    Whatever marks the end of recruitment estimation keeps its distance from the last year.
    """
    first, last = stock.years
    if last - years_off <= first:
        raise SettingError("retrospective.peels", "leaves fewer than two years. Lower it")
    changes: dict[str, Any] = {"years": [first, last - years_off]}
    deviations = stock.recruitment.deviations
    spans = {
        "recruitment.deviations.years": deviations.years,
        "reference_points.spr_recruit_years": stock.reference_points.spr_recruit_years,
    }
    for path, span in spans.items():
        if span:
            changes[path] = [span[0], max(span[1] - years_off, span[0])]
    last_deviation = deviations.years[1] if deviations.years else last
    for place, penalty in enumerate(deviations.penalties):
        if penalty.first_year and (penalty.last_year or last_deviation) >= last_deviation:
            path = f"recruitment.deviations.penalties.{place}.first_year"
            changes[path] = penalty.first_year - years_off
    if smooth := stock.fishing.smooth_f:
        shift = years_off if smooth.years[1] >= last else 0
        changes["fishing.smooth_f.years"] = [year - shift for year in smooth.years]
    return with_changes(stock, changes | stock.retrospective.changes.get(years_off, {}))


def fit_peel(base: Fit, inputs: Inputs, years_off: int) -> Fit:
    """One peel. It is fitted from the start values and from the base fit, and the better kept."""
    return best_fit(base, build_model(peeled_stock(base.model.stock, years_off), inputs))


def attempt_peel(base: Fit, inputs: Inputs, years_off: int) -> tuple[Fit | None, Results]:
    """One peel and its results. A peel that leaves no valid model is stored as a failure."""
    member = {"analysis": "retrospective", "member": years_off}
    name = f"to {base.model.years[-1] - years_off}"
    named = {"members": MEMBERS.from_rows([member | {"name": name}])}
    try:
        fit = fit_peel(base, inputs, years_off)
    except InputError as error:
        row = member | {"converged": False, "kept": False, "reason": str(error)}
        return None, {"fits": results.FITS.from_rows([row])} | named
    return fit, summary_tables(fit.model, "retrospective", [summarise_fit(fit, years_off)]) | named


def mohns_rho(full: Sequence[float], peels: Sequence[float]) -> float:
    """The mean relative difference of each peel's last value from the full fit's of that year."""
    return float(np.mean(np.array(peels) / np.array(full) - 1))


def retrospective_diagnostics(fit: Fit, peels: Results) -> Results:
    """Mohn's rho of each series, over the peels that converged."""
    kept = [row["member"] for row in rows_of(peels, "fits", "retrospective") if row["kept"]]
    if not kept:
        return {}
    last_year = int(fit.model.years[-1])
    timeseries = rows_of(peels, "timeseries", "retrospective")
    rows = {(row["member"], row["year"]): row for row in timeseries}
    rho = {
        name: mohns_rho(
            [getattr(fit, name)[-1 - years_off] for years_off in kept],
            [rows[years_off, last_year - years_off][name] for years_off in kept],
        )
        for name in SERIES
    }
    return figure_tables({"mohns_rho": rho})
