"""Likelihood profiles, by data component."""

from collections.abc import Iterator

import numpy as np
from matplotlib.ticker import MaxNLocator

from otolith.report.blocks import Block, Figure, Paragraph, ReportedRun
from otolith.report.drawing import GREY, INK, add_legend, line_style, new_axes
from otolith.report.sections.diagnostics.queries import (
    Figures,
    figures_of,
    has_diagnostics,
)
from otolith.schemas import words
from otolith.warehouse.runs.stored_run import Columns, kept, split

_MOST_LINES = 5
_RISE_95 = 1.92


def blocks(reported: ReportedRun) -> Iterator[Block]:
    run = reported.run
    if not has_diagnostics(run):
        return
    terms = run.columns(
        f"""SELECT path, members.value AS held_at, term, terms.value AS height
        FROM {kept("objective_terms", "profile")} AS terms
        JOIN results.members USING (run_id, analysis, member) ORDER BY member, term"""
    )
    if not terms["path"].size:
        return
    yield Paragraph(
        "Each point is a refit with one setting held. Lines show how far the objective, and the "
        "parts of it that change most, lie above their own lowest. Where parts slope against each "
        "other, the estimate is a compromise between them. The dotted line marks the 95% interval."
    )
    figures = figures_of(run)
    for (path,), rows in split(terms, "path").items():
        yield _figure(path, rows, figures)


def _figure(path: str, rows: Columns, figures: Figures) -> Figure:
    values = np.unique(rows["held_at"])
    parts = {term: of["height"] for (term,), of in split(rows, "term").items()}
    total = np.sum(list(parts.values()), axis=0)
    shown = sorted(parts, key=lambda term: -np.ptp(parts[term]))[:_MOST_LINES]
    axes = new_axes(path, "Rise in the objective")
    axes.plot(values, total - total.min(), "o-", color=INK, zorder=3, label="Total")
    for place, term in enumerate(shown):
        label = term.replace("_composition.", "s.")
        axes.plot(values, parts[term] - parts[term].min(), label=label, **line_style(place))
    axes.axhline(_RISE_95, color=GREY, linestyle=":", linewidth=1)
    axes.xaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10]))
    axes.set_ylim(bottom=0)
    add_legend(axes)
    best, lower, upper = (
        figures[f"profile_{name}"].get(path) for name in ("best", "lower", "upper")
    )
    start = "below this range" if lower is None else words.number(lower, 4)
    end = "above this range" if upper is None else words.number(upper, 4)
    finding = f"best at {words.number(best, 4)}, with a 95% interval from {start} to {end}."
    return Figure(axes, f"{path}: {finding}", f"Profile of {path}, {finding}")
