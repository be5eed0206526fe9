"""The production model: a cross-check, or a stock's only model."""

from collections.abc import Iterator

import numpy as np
from matplotlib.axes import Axes

from otolith.report.blocks import (
    Block,
    Cautions,
    Figure,
    Folded,
    Heading,
    Paragraph,
    ReportedRun,
    Table,
)
from otolith.report.drawing import (
    BLUE,
    INK,
    ORANGE,
    RED,
    add_legend,
    course,
    line_style,
    new_axes,
    start_at_zero,
)
from otolith.report.estimated import interval
from otolith.report.sections.estimation.queries import (
    IN_ORDER,
    correlations_table,
)
from otolith.report.status import INTERVAL
from otolith.schemas import words
from otolith.warehouse.runs.stored_run import OF_BASE_FIT, Columns, Row, StoredRun, split

_OF_RUN = f"WHERE run_id = $run_id {IN_ORDER}"
# By column: its name, its caption, and the catch-at-age model's counterpart and reference.
_STATUS = {
    "b_over_bmsy": ("B / Bmsy", "Biomass on 1 January", "ssb", "ssb_reference"),
    "f_over_fmsy": ("F / Fmsy", "Fishing mortality", "f_full", "f_reference"),
}


def blocks(reported: ReportedRun) -> Iterator[Block]:
    run, fit = reported.run, reported.status.estimated.production
    if fit is None:
        return
    is_cross_check = reported.status.has_ages
    yield Paragraph(_introduction(fit, is_cross_check))
    if is_cross_check and (doubts := reported.status.estimated.production_warnings):
        yield Cautions(doubts)  # Those about a stock's only model are on the first screen.
    years = run.columns(f"FROM results.production_timeseries {_OF_RUN}")
    if years["year"].size:
        yield from (_status_figure(reported, years, column, is_cross_check) for column in _STATUS)
        yield _estimates(run, fit)
        yield from _fits(run, fit, years)
    else:
        yield Paragraph("Its years are left out, since they would give away suppressed landings.")
        yield _estimates(run, fit)
    yield from _projections(run, fit)


def _fits(run: StoredRun, fit: Row, years: Columns) -> Iterator[Block]:
    yield Heading("Fits")
    for (name,), index in split(
        run.columns(f"FROM results.production_fits {_OF_RUN}"), "fleet"
    ).items():
        if np.isfinite(index["observed"]).any():  # Otherwise all its years are suppressed.
            yield _index_figure(name, index)
    yield _yield_figure(fit, years)
    yield _index_statistics(run, fit)
    yield from correlations_table(run, "production_index_correlation")
    yield Folded("The production model's years as a table", [_years_table(fit, years)])


def _introduction(fit: Row, is_cross_check: bool) -> str:
    sentences = ["A logistic surplus-production model, conditioned on yield."]
    if is_cross_check:
        sentences.append(
            "It knows nothing of age or size, so it is a check on the catch-at-age model, and "
            "sets no status. Its yields may include dead discards."
        )
    if not fit["converged"]:
        sentences.append("These are the values at which its search stopped, not estimates.")
    if fit["trials"]:
        trials = words.counted(fit["trials"], "bootstrap trial")
        sentences.append(f"Intervals are bias-corrected, from {trials}.")
    if replaced := fit["replaced_trials"]:
        sentences.append(f"Another {replaced:,} met a bound or did not converge.")
    return " ".join(sentences)


def _shade(axes: Axes, years: Columns, column: str, color: str, label: str = "") -> None:
    lower, upper = years[f"{column}_lower"], years[f"{column}_upper"]
    if np.isfinite(lower).any():
        axes.fill_between(years["year"], lower, upper, alpha=0.2, lw=0, color=color, label=label)


def _status_figure(
    reported: ReportedRun, years: Columns, column: str, is_cross_check: bool
) -> Figure:
    name, caption, counterpart, reference = _STATUS[column]
    axes, status = new_axes("Year", name), reported.status
    caption += ", over that at MSY."
    axes.plot(years["year"], years[column], color=BLUE, label="Production")
    _shade(axes, years, column, color=BLUE, label=INTERVAL)
    if is_cross_check and status.fit["converged"] and status.values[reference]:
        other = reported.run.columns(f"FROM results.timeseries WHERE {OF_BASE_FIT} ORDER BY year")
        ratio = other[counterpart] / status.values[reference]
        axes.plot(other["year"], ratio, "--", color=ORANGE, label="Catch at age")
        symbol = "SSB" if counterpart == "ssb" else "F"
        caption += f" The catch-at-age model's line is {symbol} / {symbol}{status.reference}."
    axes.axhline(1, color=RED, linewidth=0.8)
    start_at_zero(axes)
    add_legend(axes)
    return Figure(axes, caption, f"{name} {course(years['year'], years[column])}.")


def _estimates(run: StoredRun, fit: Row) -> Table:
    unit, last = words.unit(fit["unit"]), run.settings["years"][1]
    shown = {
        "msy": ("MSY", unit),
        "k": ("K, the carrying capacity", unit),
        "b1_over_k": ("B / K in the first year", ""),
        "bmsy": ("Bmsy", unit),
        "fmsy": ("Fmsy", "per year"),
        "b_over_bmsy": (f"B / Bmsy, {last + 1}", ""),
        "f_over_fmsy": (f"F / Fmsy, {last}", ""),
        "yield_at_fmsy": (f"Yield at Fmsy, {last + 1}", unit),
        "equilibrium_yield": (f"Equilibrium yield, {last + 1}", unit),
    }
    found = {
        row["quantity"]: row for row in run.rows(f"FROM results.production_estimates {_OF_RUN}")
    }
    rows = []
    for quantity, (name, its_unit) in shown.items():
        row = found[quantity]
        is_fixed = quantity == "b1_over_k" and isinstance(
            run.settings["production"][quantity], float
        )
        limits = "fixed" if is_fixed else interval(row["lower"], row["upper"])
        rows.append((name, words.number(row["estimate"], 4), limits, its_unit))
    headings = ["Quantity", "Estimate", INTERVAL, "Unit"]
    return Table("The production model's estimates.", headings, rows, numeric=[1, 2])


def _index_figure(name: str, index: Columns) -> Figure:
    seen = np.flatnonzero(np.isfinite(index["observed"]))
    years, observed, predicted = (
        index[column][seen[0] : seen[-1] + 1] for column in ("year", "observed", "predicted")
    )
    axes = new_axes("Year", "Index")
    axes.plot(years, observed, "o", color=INK, mfc="white", mew=0.8, ms=4.5, label="Observed")
    axes.plot(years, predicted, color=BLUE, label="Predicted")
    start_at_zero(axes)
    add_legend(axes)
    return Figure(
        axes,
        f"{name}: the index, and the production model's fit.",
        f"{name}. The observed index {course(years, observed)}. "
        f"The predicted index {course(years, predicted)}.",
    )


def _yield_figure(fit: Row, years: Columns) -> Figure:
    axes = new_axes("Year", f"Yield ({words.unit(fit['unit'])})")
    axes.plot(years["year"], years["yield"], ".-", color=INK, linewidth=1, label="Yield")
    axes.plot(years["year"], years["surplus_production"], color=BLUE, label="Surplus production")
    axes.axhline(fit["msy"], color=RED, linestyle="--", linewidth=1, label="MSY")
    axes.set_ylim(bottom=min(0, axes.dataLim.ymin))
    add_legend(axes)
    caption = "Biomass falls in the years in which yield exceeds surplus production."
    return Figure(axes, caption, f"Yield {course(years['year'], years['yield'])}.")


def _index_statistics(run: StoredRun, fit: Row) -> Table:
    columns = {"q": "q", "weight": "Weight", "mse": "MSE", "r_squared": "R²"}
    rows = [
        [row["fleet"], str(row["observations"]), *(words.number(row[name]) for name in columns)]
        for row in run.rows(f"FROM results.production_indices {_OF_RUN}")
    ]
    caption = (
        f"The sum of squares is {words.number(fit['objective'], 5)}, which "
        f"{fit['agreeing_starts']} of {fit['starts']} starts reached. Contrast is "
        f"{fit['contrast']:.2f} and nearness {fit['nearness']:.2f}; both are 1 at best. With R² "
        "below zero, an index's mean fits it better than the model."
    )
    return Table(caption, ["Index", "Years", *columns.values()], rows, numeric=range(1, 6))


def _years_table(fit: Row, years: Columns) -> Table:
    columns = {"biomass": "Biomass", "yield": "Yield", "f": "F"}
    columns |= {column: names[0] for column, names in _STATUS.items()}
    rows = [
        [str(year), *(words.number(years[name][place]) for name in columns)]
        for place, year in enumerate(years["year"])
    ]
    caption = f"Biomass, on 1 January, and yield are in {words.unit(fit['unit'])}."
    return Table(caption, ["Year", *columns.values()], rows, numeric=range(6))


def _projections(run: StoredRun, fit: Row) -> Iterator[Block]:
    scenarios = split(run.columns(f"FROM results.production_projections {_OF_RUN}"), "scenario")
    if not scenarios:
        return
    yield Heading("Projections of the production model")
    unit = words.unit(fit["unit"])
    for column, label in (("b_over_bmsy", "B / Bmsy"), ("yield", f"Yield ({unit})")):
        axes, described = new_axes("Year", label), []
        for place, ((name,), years) in enumerate(scenarios.items()):
            style = line_style(place)
            # The space keeps matplotlib from hiding a name that starts with an underscore.
            axes.plot(years["year"], years[column], marker=".", label=f" {name}", **style)
            _shade(axes, years, column, color=style["color"])
            described.append(f"With {name} it {course(years['year'], years[column])}.")
        start_at_zero(axes)
        add_legend(axes)
        bands = f" Bands are {INTERVAL}s, without process error." if fit["trials"] else ""
        yield Figure(axes, f"{label}, as projected.{bands}", " ".join([f"{label}.", *described]))
    tables = [_scenario_table(name, years, unit) for (name,), years in scenarios.items()]
    yield Folded("These projections as tables", tables)


def _scenario_table(name: str, years: Columns, unit: str) -> Table:
    columns = {"yield": "Yield", "f_over_fmsy": "F / Fmsy", "b_over_bmsy": "B / Bmsy"}
    rows = [
        [
            str(year),
            *(words.number(years[column][place]) for column in columns),
            words.percent(share) if np.isfinite(share) else words.MISSING,
        ]
        for place, (year, share) in enumerate(
            zip(years["year"], years["share_above_bmsy"], strict=True)
        )
    ]
    headings = ["Year", *columns.values(), "Trials above Bmsy"]
    return Table(f"{name}. Yield is in {unit}.", headings, rows, numeric=range(5))
