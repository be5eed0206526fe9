"""Residuals by year, and one-step-ahead residuals of compositions."""

from collections.abc import Iterator

import numpy as np

from otolith.report.blocks import Block, Figure, Folded, Heading, ReportedRun, Table
from otolith.report.drawing import BLUE, GREY, RED, new_axes
from otolith.report.residual_grid import LARGE, residual_grid
from otolith.report.sections.diagnostics.queries import (
    Figures,
    by_data_set,
    decimals,
    figures_of,
    has_diagnostics,
    measure_of,
    p_value,
)
from otolith.schemas import words
from otolith.warehouse.runs.stored_run import Columns

_OUTLIER = 3


def blocks(reported: ReportedRun) -> Iterator[Block]:
    run = reported.run
    if not has_diagnostics(run):
        return
    figures = figures_of(run)
    all_yearly = by_data_set(run, "residuals")
    if yearly := {name: rows for name, rows in all_yearly.items() if name in figures["runs"]}:
        yield _yearly_table(yearly, figures)
        yield Folded("Residuals by year", [_by_year(*pair, figures) for pair in yearly.items()])
    if compositions := by_data_set(run, "composition_residuals", "year, bin"):
        yield Heading("One-step-ahead residuals")
        yield Table(
            "Each bin's residual is taken given the bins before it, so that under the right model "
            "all are independent and standard normal. The pattern test asks whether some bins are "
            "missed in one direction.",
            ["Data set", "SD", "p of SD", "p of pattern"],
            [
                [
                    name,
                    decimals(figures["osa_sd"][name]),
                    *(p_value(figures[test][name]) for test in ("osa_sd_p", "osa_bin_p")),
                ]
                for name in compositions
            ],
            numeric=[1, 2, 3],
        )
        yield Folded("Residuals by bin", [_by_bin(*pair) for pair in compositions.items()])


def _yearly_table(yearly: dict[str, Columns], figures: Figures) -> Table:
    rows = [
        [
            name,
            str(columns["year"].size),
            decimals(figures["sdnr"][name]),
            *(p_value(figures[test][name]) for test in ("sdnr_p", "runs_p", "trend_p")),
        ]
        for name, columns in yearly.items()
    ]
    return Table(
        "Residuals of each index, and of each composition's mean age or length. SDNR is their "
        "standard deviation, which should be near 1. These p-values are each for one data set.",
        ["Data set", "Years", "SDNR", "p of SDNR", "p of runs", "p of trend"],
        rows,
        numeric=range(1, 6),
    )


def _by_year(name: str, rows: Columns, figures: Figures) -> Figure:
    years, residuals = rows["year"], np.nan_to_num(rows["residual"])
    axes = new_axes("Year", "Standard errors", 1.4)
    colours = np.where(abs(residuals) > _OUTLIER, RED, BLUE)
    axes.axhline(0, color=GREY, linewidth=0.8)
    axes.vlines(years, 0, residuals, colors=list(colours), linewidth=1)
    axes.scatter(years, residuals, s=12, c=colours)
    reach = 1.12 * max(abs(residuals).max(), _OUTLIER)
    axes.set_ylim(-reach, reach)
    runs = words.counted(int(figures["runs"][name] or 0), "run")
    summary = f"{name}: {runs} in {words.counted(years.size, 'year')}."
    largest = abs(residuals).argmax()
    return Figure(
        axes,
        f"{summary} Red is beyond {_OUTLIER} standard errors.",
        f"Residuals of {summary} The largest is {residuals[largest]:.1f}, in {years[largest]}.",
    )


def _by_bin(name: str, rows: Columns) -> Figure:
    years, year_of_row = np.unique(rows["year"], return_inverse=True)
    bins, bin_of_row = np.unique(rows["bin"], return_inverse=True)
    residuals = np.full((years.size, bins.size), np.nan)
    residuals[year_of_row, bin_of_row] = rows["residual"]
    axes = residual_grid(
        years, bins, residuals, measure_of(name).removeprefix("Mean ").capitalize()
    )
    large = words.percent(float(np.mean(abs(rows["residual"]) > LARGE)))
    return Figure(
        axes,
        f"{name}: {large} exceed 2 in size, where 5% should. Bins past the last fish have none.",
        f"Grid of one-step-ahead residuals of {name}. Of {rows['year'].size:,}, {large} exceed 2.",
    )
