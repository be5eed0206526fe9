"""The first screen: the stock's status, how sure it is, and what to beware of."""

from collections.abc import Iterator

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from otolith.report.blocks import Block, Cautions, Figure, ReportedRun, Table, Verdicts
from otolith.report.drawing import BLUE, GREY, INK, ORANGE, RED, add_legend, new_axes
from otolith.report.scorecard import scorecard_of, trust
from otolith.report.sections.projections import fan
from otolith.report.status import INTERVAL
from otolith.schemas import words
from otolith.warehouse.runs.stored_run import OF_BASE_FIT, kept

# More dots would add bytes to the page and nothing to the picture.
_MOST_DOTS = 1000


def blocks(reported: ReportedRun) -> Iterator[Block]:
    status = reported.status
    if not status.fit["converged"]:
        yield Cautions(reported.cautions)
        return
    verdicts, trusted = status.verdicts(), trust(scorecard_of(reported.run))
    if status.undetermined:
        trusted = trusted._replace(answer="Not for advice")
    yield Verdicts([*verdicts, *status.catch_answers(), trusted])
    if all(verdict.is_so is not None for verdict in verdicts):
        yield _phase_plot(reported)
    if status.has_advice:
        headings, rows = status.advice.table()
        yield Table(status.advice.caption, headings, rows, range(len(headings)), is_narrow=True)
        yield fan(reported, "ssb")
    if reported.cautions:
        yield Cautions(reported.cautions)
    yield Table(
        f"Estimates are of the base fit. {status.interval_source} {status.glossary}",
        ["Quantity", "Estimate", INTERVAL, "Unit"],
        status.quantities(),
        numeric=[1, 2],
    )


def _phase_plot(reported: ReportedRun) -> Figure:
    status, values = reported.status, reported.status.values
    path = reported.run.columns(
        f"""SELECT year, ssb / $msst AS ssb, f_full / $f_reference AS f
        FROM results.timeseries WHERE {OF_BASE_FIT} ORDER BY year""",
        msst=values["msst"],
        f_reference=values["f_reference"],
    )
    cloud = reported.run.columns(
        f"""SELECT ssb_over_msst AS ssb, f_over_reference AS f
        FROM {kept("reference_points", "ensemble")}
        WHERE ssb IS NOT NULL AND f IS NOT NULL ORDER BY member LIMIT {_MOST_DOTS}"""
    )
    now = values["ssb_over_msst"], values["f_over_reference"]
    axes = new_axes(f"{status.measure} / MSST", f"F / F{status.reference}", 2.4)
    if cloud["f"].size:
        axes.plot(cloud["ssb"], cloud["f"], "o", color=BLUE, alpha=0.3, mew=0, markersize=2.8)
        axes.plot([], [], "o", color=BLUE, alpha=0.6, mew=0, label="Replicates")
    axes.plot(path["ssb"], path["f"], ".-", color=GREY, linewidth=0.8, label="Each year")
    axes.plot(*now, "o", color=ORANGE, markeredgecolor=INK, markersize=8, label="Current")
    start = path["ssb"][0], path["f"][0]
    axes.annotate(path["year"][0], start, (0, 5), textcoords="offset points", ha="center", size=8)
    right, top = (
        1.12 * max(1.8, current, path[name].max(), np.quantile(np.append(cloud[name], 0), 0.99))
        for name, current in zip(("ssb", "f"), now, strict=True)
    )
    _mark_limits(axes, right, top)
    add_legend(axes)
    return Figure(
        axes,
        "Left of the upright line the stock is overfished. Above the level line, overfishing is "
        f"occurring. Current F is that of {status.current_span}.",
        f"Phase plot. {status.measure} over MSST moves from {words.ratio(start[0])} in "
        f"{path['year'][0]} to {words.ratio(now[0])} in {status.ssb_year}, and F over its limit "
        f"from {words.ratio(start[1])} to {words.ratio(now[1])}.",
    )


def _mark_limits(axes: Axes, right: float, top: float) -> None:
    axes.set(xlim=(0, right), ylim=(0, top))
    axes.grid(False)
    axes.xaxis.set_major_locator(MaxNLocator(6, steps=[1, 2, 5, 10]))
    axes.axvspan(0, 1, color=RED, alpha=0.08, linewidth=0)
    axes.axhspan(1, top, color=RED, alpha=0.08, linewidth=0)
    axes.axvline(1, color=RED, linewidth=1)
    axes.axhline(1, color=RED, linewidth=1)
    axes.text(right * 0.99, top * 0.94, "Overfishing", color=RED, size=8, ha="right")
    axes.text(right * 0.01, top * 0.97, "Overfished", color=RED, size=8, va="top", rotation=90)
