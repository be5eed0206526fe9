"""The peels' forecasts of data that they had not seen."""

from collections.abc import Iterator

import numpy as np

from otolith.report.blocks import Block, Figure, ReportedRun, Table
from otolith.report.drawing import BLUE, GREY, INK, add_legend, new_axes, start_at_zero
from otolith.report.sections.diagnostics.queries import (
    by_data_set,
    decimals,
    figures_of,
    has_diagnostics,
)
from otolith.schemas import words
from otolith.warehouse.runs.stored_run import OF_BASE_FIT, Columns, StoredRun

_YEARS_BEFORE = 8


def blocks(reported: ReportedRun) -> Iterator[Block]:
    run = reported.run
    if not (has_diagnostics(run) and (forecasts := by_data_set(run, "hindcasts"))):
        return
    figures = figures_of(run)
    mase, counts = figures["mase"], figures["mase_forecasts"]
    yield Table(
        "Each peel forecasts a later observation, knowing only the catches in between. MASE is its "
        "mean error over that of repeating the last observation, so below 1 is skill. Compositions "
        "are judged by their mean age or length.",
        ["Data set", "Forecasts", "MASE"],
        [
            [name, f"{counts[name]:.0f}", decimals(mase[name])]
            for name in [*(name for name in mase if name not in forecasts), *forecasts]
        ],
        numeric=[1, 2],
    )
    for name, rows in forecasts.items():
        if name.startswith("index."):
            yield _figure(run, name, rows, mase[name])


def _figure(run: StoredRun, name: str, forecasts: Columns, mase: float | None) -> Figure:
    years = forecasts["year"]
    index = run.columns(
        f"""FROM results.series_fits WHERE {OF_BASE_FIT} AND kind = 'index' AND fleet = $fleet
        AND year >= $first ORDER BY year""",
        fleet=name.removeprefix("index."),
        first=int(years[0]) - _YEARS_BEFORE,
    )
    axes = new_axes("Year", "Index")
    axes.plot(index["year"], index["observed"], "o", color=INK, mfc="white", ms=5, label="Observed")
    axes.vlines(years, forecasts["observed"], forecasts["predicted"], color=BLUE, linewidth=0.8)
    axes.plot(years, forecasts["predicted"], "D", color=BLUE, ms=4.5, label="Forecast")
    axes.plot(years, forecasts["naive"], "_", color=GREY, ms=10, mew=1.5, label="Last value seen")
    start_at_zero(axes)
    add_legend(axes)
    too_high = int(np.sum(forecasts["predicted"] > forecasts["observed"]))
    return Figure(
        axes,
        f"{name}: MASE is {decimals(mase)}.",
        f"Forecasts of {name} for {words.span(years[0], years[-1])}. Of {years.size}, {too_high} "
        "are above what was observed.",
    )
