"""Fits to indices, landings and dead discards."""

from collections.abc import Iterator

import numpy as np

from otolith.report.blocks import Block, Figure, Heading, Paragraph, ReportedRun
from otolith.report.drawing import BLUE, INK, add_legend, course, new_axes, start_at_zero
from otolith.report.status import INTERVAL, NORMAL_QUANTILE
from otolith.schemas import words
from otolith.warehouse.runs.stored_run import OF_BASE_FIT, Columns, split

# By kind: the heading of its figures, and its name on an axis.
_KINDS = {
    "index": ("Indices of abundance", "Index"),
    "landings": ("Landings", "Landings"),
    "discards": ("Dead discards", "Dead discards"),
}


def blocks(reported: ReportedRun) -> Iterator[Block]:
    fits = reported.run.columns(
        f"FROM results.series_fits WHERE {OF_BASE_FIT} ORDER BY fleet, year"
    )
    yield Paragraph(
        f"Each bar is an observation's {INTERVAL}, from the CV that it was fitted with. Where the "
        "model fits as well as that CV implies, the standardised log residuals have a root mean "
        "square near 1. Catches are usually fitted more closely, since each year has its own F."
    )
    by_kind = split(fits, "kind")
    for kind, (heading, _) in _KINDS.items():
        if (kind,) in by_kind:
            yield Heading(heading)
            for (fleet,), series in split(by_kind[kind,], "fleet").items():
                yield _figure(fleet, kind, series)


def _figure(fleet: str, kind: str, series: Columns) -> Figure:
    years, observed, predicted = series["year"], series["observed"], series["predicted"]
    name, unit = _KINDS[kind][1], words.unit(series["unit"][0])
    axes = new_axes("Year", f"{name} ({unit})")
    factor = np.exp(NORMAL_QUANTILE * series["log_sd"])
    axes.vlines(years, observed / factor, observed * factor, color=INK, alpha=0.4, linewidth=0.8)
    axes.plot(
        years, observed, "o", color=INK, mfc="white", mew=0.8, markersize=4.5, label="Observed"
    )
    # Nothing is predicted for a year without data, so the line breaks there.
    every_year = np.arange(years[0], years[-1] + 1)
    line = np.full(every_year.size, np.nan)
    line[years - years[0]] = predicted
    axes.plot(every_year, line, ".-", color=BLUE, markersize=3, linewidth=1.3, label="Predicted")
    start_at_zero(axes)
    add_legend(axes)
    title = f"{fleet}: {name.lower()}"
    return Figure(
        axes,
        f"{title}. {_closeness(series)}",
        f"{title} ({unit}). The observed series {course(years, observed)}. "
        f"The predicted series {course(years, predicted)}.",
    )


def _closeness(series: Columns) -> str:
    counts = series["fitted"] & (series["observed"] > 0) & (series["predicted"] > 0)
    if not counts.any():
        return "Predicted but not fitted, so the two need not agree, even in scale."
    residuals = np.log(series["observed"][counts] / series["predicted"][counts])
    spread = np.sqrt(np.mean((residuals / series["log_sd"][counts]) ** 2))
    return f"Root mean square of the standardised residuals: {spread:.2f}."
