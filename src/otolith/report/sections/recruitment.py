"""What the reference points rest on: recruits against spawners, and the ages of the stock."""

from collections.abc import Iterator

import numpy as np
from matplotlib.ticker import LogLocator, MaxNLocator, NullLocator

from otolith.report.blocks import Block, Figure, ReportedRun, Table
from otolith.report.drawing import (
    BLUE,
    GREY,
    INK,
    ORANGE,
    RED,
    add_legend,
    new_axes,
    short_number,
    start_at_zero,
)
from otolith.report.status import INTERVAL
from otolith.schemas import words
from otolith.warehouse.runs.stored_run import OF_BASE_FIT, Columns, Row, split

_RECENT_YEARS = 5
_METHODS = {
    "simulated_msy": ("MSY by simulation.", "The interval is over {:,} populations."),
    "external_curve": (
        "The curve fitted outside the model.",
        "The interval is over {:,} resamples of its residuals, and takes the model as known. "
        "For autocorrelation, it is what chance alone would give.",
    ),
}
_QUANTITIES = {
    "r0": "R0",
    "steepness": "Steepness",
    "sigma": "Sigma",
    "bias_correction": "Bias correction",
    "autocorrelation": "Lag-1 autocorrelation",
    "fmsy": "Fmsy",
    "msy": "MSY",
    "ssb_msy": "SSBmsy",
    "msst": "MSST",
}


def blocks(reported: ReportedRun, equilibrium: Columns) -> Iterator[Block]:
    yield _against_spawners(reported, equilibrium)
    yield from _ages(reported)
    ranges = reported.run.table("benchmark_ranges")
    for method, captions in _METHODS.items():
        if own := {row["quantity"]: row for row in ranges if row["method"] == method}:
            yield _ranges(own, *captions, _QUANTITIES | reported.status.ratios)


def _against_spawners(reported: ReportedRun, equilibrium: Columns) -> Figure:
    past = reported.run.columns(
        f"FROM results.recruitment WHERE {OF_BASE_FIT} AND parent_ssb IS NOT NULL ORDER BY year"
    )
    years, ssb, recruits = past["year"], past["parent_ssb"], past["recruits"]
    unit = words.unit(reported.status.values["ssb_unit"])
    axes, recent = (
        new_axes(f"Parents' SSB ({unit})", "Recruits (fish)"),
        slice(-_RECENT_YEARS, None),
    )
    axes.plot(equilibrium["ssb"], equilibrium["recruits"], color=INK, label="At equilibrium")
    axes.plot(ssb, recruits, "o", color=BLUE, alpha=0.6, mew=0, label="Each year")
    span = words.span(years[recent][0], years[-1])
    axes.plot(ssb[recent], recruits[recent], "o", color=ORANGE, mec=INK, mew=0.5, ms=5, label=span)
    axes.set_xlim(left=0)
    axes.xaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10]))
    axes.xaxis.set_major_formatter(lambda value, _: short_number(value, axes.get_xlim()[1]))
    start_at_zero(axes)
    add_legend(axes)
    return Figure(
        axes,
        "Recruits against their parents. The line is the stock-recruit curve that the benchmarks "
        "use, with any bias correction, over the range of F that was searched.",
        f"Recruits range from {words.number(recruits.min())} to {words.number(recruits.max())}, "
        f"and their parents' SSB from {words.number(ssb.min())} to {words.number(ssb.max())}.",
    )


def _ages(reported: ReportedRun) -> Iterator[Figure]:
    status = reported.status
    rows = reported.run.table("benchmark_ages")
    sustained = np.array([one["fish"] for one in rows if one["benchmark"] == status.basis])
    if not sustained.any():
        return
    population = reported.run.columns(
        f"FROM results.population WHERE {OF_BASE_FIT} AND year IN ($first, $last) "
        "ORDER BY year, age",
        first=reported.run.settings["years"][0],
        last=status.last_year,
    )
    axes, by_year = new_axes("Age", "Fish (log scale)"), split(population, "year")
    for ((year,), of_year), colour in zip(by_year.items(), (GREY, BLUE), strict=True):
        axes.plot(of_year["age"], of_year["fish"], color=colour, label=str(year))
    label = f"At F{status.reference}"
    axes.plot(of_year["age"], sustained, color=RED, linestyle="--", label=label)
    axes.set_yscale("log")
    axes.yaxis.set_major_locator(LogLocator(numticks=7))
    axes.yaxis.set_minor_locator(NullLocator())
    axes.yaxis.set_major_formatter(lambda value, _: short_number(value))
    add_legend(axes)
    yield Figure(
        axes,
        f"Numbers at age, beside those at equilibrium under F{status.reference}. The last age "
        "includes all older fish.",
        f"In {status.last_year}, {(of_year['fish'] < sustained).sum()} of {sustained.size} ages "
        f"have fewer fish than at equilibrium under F{status.reference}.",
    )


def _ranges(
    by_quantity: dict[str, Row], caption: str, of_trials: str, titles: dict[str, str]
) -> Table:
    rows = [
        (
            f"{title} ({words.unit(row['unit'])})" if row["unit"] else title,
            words.number(row["estimate"]),
            " to ".join(words.number(row[end]) for end in ("p05", "p95") if row["trials"]),
        )
        for quantity, title in titles.items()
        if (row := by_quantity.get(quantity))
    ]
    headings = ["Quantity", "Estimate"]
    if trials := max(row["trials"] for row in by_quantity.values()):
        caption, headings = f"{caption} {of_trials.format(trials)}", [*headings, INTERVAL]
    return Table(caption, headings, [row[: len(headings)] for row in rows], numeric=[1, 2])
