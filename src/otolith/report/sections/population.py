"""The stock through time, with bands."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes

from otolith.report.blocks import Block, Figure, Folded, Paragraph, ReportedRun, Table
from otolith.report.drawing import (
    BLUE,
    GREEN,
    RED,
    add_legend,
    course,
    new_axes,
    start_at_zero,
)
from otolith.report.status import INTERVAL, NORMAL_QUANTILE, TAILS
from otolith.schemas import words
from otolith.warehouse.runs.stored_run import OF_BASE_FIT, Columns, kept

# Where each class starts, in years after the first age.
_AGE_CLASSES = (0, 1, 2, 4, 8)


class Quantity(NamedTuple):
    column: str
    name: str
    unit: str

    @property
    def label(self) -> str:
        return f"{self.name} ({self.unit})"


def quantities(reported: ReportedRun) -> list[Quantity]:
    """The columns of `results.timeseries`."""
    values = reported.status.values
    return [
        Quantity("ssb", "SSB", words.unit(values["ssb_unit"])),
        Quantity("f_full", "Full F", "per year"),
        Quantity("biomass", "Biomass", words.unit(values["biomass_unit"])),
        Quantity("recruits", "Recruits", "fish"),
    ]


def blocks(reported: ReportedRun) -> Iterator[Block]:
    base = reported.run.columns(f"FROM results.timeseries WHERE {OF_BASE_FIT} ORDER BY year")
    if reported.status.fit["converged"]:
        yield Paragraph(f"Lines are the base fit. {reported.status.interval_source}")
    else:
        yield Paragraph("These are the values at which the search stopped, not estimates.")
    shown = quantities(reported)
    for quantity in shown:
        yield _figure(reported, base, quantity)
    yield _abundance(reported)
    rows = [
        [str(year), *(words.number(base[quantity.column][place]) for quantity in shown)]
        for place, year in enumerate(base["year"])
    ]
    headings = ["Year", *(quantity.label for quantity in shown)]
    table = Table("The base fit in each year.", headings, rows, numeric=range(len(headings)))
    yield Folded("These series as a table", [table])


def _figure(reported: ReportedRun, base: Columns, quantity: Quantity) -> Figure:
    years, values = base["year"], base[quantity.column]
    axes = new_axes("Year", quantity.label)
    axes.plot(years, values, color=BLUE, label="Base fit")
    band = _band(reported, quantity.column)
    if np.isfinite(band["low"]).any():
        shading = band["year"], band["low"], band["high"]
        axes.fill_between(*shading, color=BLUE, alpha=0.2, linewidth=0, label=INTERVAL)
    add_references(axes, reported, quantity.column)
    start_at_zero(axes)
    add_legend(axes)
    caption = {
        "ssb": "Spawning output (SSB) at spawning time.",
        "f_full": "Full fishing mortality, of landings and dead discards together.",
        "biomass": "Biomass of all ages on 1 January.",
        "recruits": f"Recruits at age {reported.run.settings['ages'][0]}.",
    }[quantity.column]
    return Figure(axes, caption, f"{quantity.label} {course(years, values)}.")


def _abundance(reported: ReportedRun) -> Figure:
    fish = reported.run.columns(
        f"""SELECT year, age, fish FROM results.population
        WHERE {OF_BASE_FIT} AND year <= $last ORDER BY year, age""",
        last=reported.status.last_year,
    )
    years, ages = np.unique(fish["year"]), np.unique(fish["age"])
    numbers = fish["fish"].reshape(years.size, ages.size)
    # Older ages are scarcer, so their classes are wider.
    firsts = [first for first in _AGE_CLASSES if first < ages.size]
    lasts = np.append(firsts[1:], ages.size) - 1
    names = [words.span(ages[first], ages[last]) for first, last in zip(firsts, lasts, strict=True)]
    names[-1] = f"{ages[firsts[-1]]}+"
    axes = new_axes("Year", "Abundance (fish)")
    shades = colormaps["cividis"](np.linspace(0.9, 0, len(firsts)))
    by_class = np.add.reduceat(numbers, firsts, axis=1).T
    axes.stackplot(years, by_class[::-1], labels=names[::-1], colors=shades[::-1], linewidth=0)
    start_at_zero(axes)
    add_legend(axes, list(axes.collections)[::-1])
    alt = f"The number of fish {course(years, numbers.sum(axis=1))}."
    return Figure(axes, "Fish on 1 January, by age.", alt)


def add_references(axes: Axes, reported: ReportedRun, column: str) -> None:
    """Level lines at the base fit's reference points for this column, if it has any."""
    if not reported.status.fit["converged"]:
        return
    suffix = reported.status.reference
    references = {
        "ssb": [(f"SSB{suffix}", "ssb_reference", GREEN, ":"), ("MSST", "msst", RED, "--")],
        "f_full": [(f"F{suffix}", "f_reference", RED, "--")],
    }
    for name, reference, colour, dashes in references.get(column, []):
        if (level := reported.status.values[reference]) is not None:
            axes.axhline(level, color=colour, linestyle=dashes, linewidth=1.2, label=name)


def _band(reported: ReportedRun, column: str) -> Columns:
    if reported.status.chances.replicates:
        return reported.run.columns(
            f"""SELECT year, quantile_cont({column}, {TAILS[0]}) AS low,
                quantile_cont({column}, {TAILS[1]}) AS high
            FROM {kept("timeseries", "ensemble")} GROUP BY year ORDER BY year"""
        )
    return reported.run.columns(
        f"""SELECT year, exp($z * sqrt(ln(1 + (standard_error / estimate) ^ 2))) AS factor,
            estimate / factor AS low, estimate * factor AS high
        FROM results.standard_errors
        WHERE {OF_BASE_FIT} AND quantity = $quantity AND estimate > 0 ORDER BY year""",
        quantity=column,
        z=NORMAL_QUANTILE,
    )
