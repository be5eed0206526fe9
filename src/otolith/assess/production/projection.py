"""Projects the fitted stock, and each bootstrap trial, under a fishing plan."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, get_args

import numpy as np
import pyarrow as pa
from scipy.special import exprel

from otolith.assess.production.bootstrap import Bootstrap, bias_corrected_limits
from otolith.assess.production.dynamics import f_for_yield
from otolith.assess.production.results import ProductionFit
from otolith.assess.statistics.columns import Flags, Floats, Integers, choose
from otolith.assess.statistics.estimates import announce
from otolith.schemas.errors import InputError

Control = Literal["catch", "f", "f_over_fmsy", "f_over_current"]


@dataclass(frozen=True, eq=False)
class Projection:
    """Each array has a column for each year. Row 0 is the fit; the other rows are trials."""

    years: Integers
    biomass: Floats
    """At the start of the year."""
    b_over_bmsy: Floats
    f: Floats
    f_over_fmsy: Floats
    yields: Floats
    falls_short: Flags
    """Where the planned yield would need more than the highest F allowed."""
    warnings: tuple[str, ...]

    def to_table(self, level: float = 0.8) -> pa.Table:
        """A row for each year. With trials, adds bias-corrected limits and shares of trials."""
        series = {
            "biomass": self.biomass,
            "b_over_bmsy": self.b_over_bmsy,
            "f": self.f,
            "f_over_fmsy": self.f_over_fmsy,
            "yield": self.yields,
        }
        columns = {"year": self.years, **{name: values[0] for name, values in series.items()}}
        if len(self.biomass) > 1:
            for name, values in series.items():
                limits = [bias_corrected_limits(year[0], year[1:], level) for year in values.T]
                columns[f"{name}_lower"], columns[f"{name}_upper"] = np.array(limits).T
            columns["share_above_bmsy"] = (self.b_over_bmsy[1:] >= 1).mean(axis=0)
            columns["share_short_of_yield"] = self.falls_short[1:].mean(axis=0)
        return pa.table(columns)


def project_production(
    source: ProductionFit | Bootstrap, plan: Sequence[tuple[Control, float]]
) -> Projection:
    """Projects a year for each step of the plan, such as `("catch", 500)`.

    A multiple of Fmsy, or of the last fitted year's F, is of each trial's own.
    """
    _check_plan(plan)
    fit, trials = (source.fit, source.trials) if isinstance(source, Bootstrap) else (source, ())
    stocks = [fit.quantities, *(trial.quantities for trial in trials)]
    r, k, b_over_bmsy, f_over_fmsy = (
        np.array([stock[name] for stock in stocks])
        for name in ("r", "k", "b_over_bmsy", "f_over_fmsy")
    )
    fmsy, relative, max_f = r / 2, b_over_bmsy / 2, fit.problem.max_f
    unit_f = {"f": np.ones_like(r), "f_over_fmsy": fmsy, "f_over_current": f_over_fmsy * fmsy}
    rows = []
    for control, amount in plan:
        if control == "catch":
            each = zip(r, relative, amount / k, strict=True)
            wanted = np.array([f_for_yield(rate, left, y, max_f) for rate, left, y in each])
        else:
            wanted = amount * unit_f[control]
        f = np.where(np.isinf(wanted), max_f, wanted)
        mean = np.log1p(r * relative * exprel(r - f)) / r
        rows.append((relative * k, 2 * relative, f, f / fmsy, f * mean * k, np.isinf(wanted)))
        relative = relative * np.exp(r - f - r * mean)

    biomass, status, f, pressure, yields, short = map(np.column_stack, zip(*rows, strict=True))
    years = fit.problem.data.years[-1] + 1 + np.arange(len(plan))
    warnings = announce(_shortfalls(years, short, max_f))
    return Projection(years, biomass, status, f, pressure, yields, short, warnings)


def _check_plan(plan: Sequence[tuple[Control, float]]) -> None:
    if not plan:
        raise InputError("The plan is empty. Give a step for each year, such as ('catch', 500).")
    for step, (control, amount) in enumerate(plan, start=1):
        choose("control", control, get_args(Control))
        if not 0 <= amount < math.inf:
            raise InputError(f"Step {step} of the plan has {control} {amount:g}. Give 0 or more.")


def _shortfalls(years: Integers, short: Flags, max_f: float) -> list[str]:
    if not short.any():
        return []
    if short[0].any():
        where = f"from {years[short[0].argmax()]}"
    else:
        where = f"in {short.any(axis=1).sum()} of {len(short) - 1} bootstrap trials"
    return [
        f"The stock cannot give the planned yield {where}. F is held at {max_f:g} there, and "
        "the stock collapses. Plan a lower yield, or plan by F."
    ]
