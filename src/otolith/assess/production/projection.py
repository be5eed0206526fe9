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
    """A projected stock, from `project_production`.

    Each array but `years` has a column for each year. Row 0 is the fit, and the other rows are
    trials.
    """

    years: Integers
    """The calendar years projected."""
    biomass: Floats
    """At the start of the year, in the unit of the yields."""
    b_over_bmsy: Floats
    """At the start of the year."""
    f: Floats
    """Fishing mortality, per year."""
    f_over_fmsy: Floats
    """Over the row's own Fmsy."""
    yields: Floats
    """What is taken, in the unit of the data's."""
    falls_short: Flags
    """Where the planned yield would need more than the highest F allowed."""
    warnings: tuple[str, ...]
    """Of a plan that cannot be met. Each was also issued as an `EstimationWarning`."""

    def to_table(self, level: float = 0.8) -> pa.Table:
        """A row for each `year`, with the fit's biomass, F, status and yield.

        With trials it adds their bias-corrected limits, whose coverage is `level`, 0.8 by default,
        and the columns `share_above_bmsy` and `share_short_of_yield`.
        """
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
    """Projects the logistic model under a fishing plan, without process error.

    For a year that starts at B, with u = r - F and D = 1 + (r B / K)(exp(u) - 1) / u:

        next year's B = B exp(u) / D,  yield = F K ln(D) / r

    Args:
        source: A fit, or a bootstrap, each of whose trials is then projected too.
        plan: A step for each year after the data, such as `("catch", 500)`. It sets the `catch` in
            the unit of the yields, `f` per year, or F as `f_over_fmsy` or `f_over_current`. Those
            two are multiples of each trial's own Fmsy, and of its F in the last fitted year.

    Returns:
        Biomass, F, status and yield by year.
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
