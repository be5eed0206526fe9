"""Which ages each fleet and survey takes."""

from collections.abc import Iterator

import numpy as np

from otolith.report.blocks import Block, Figure, ReportedRun
from otolith.report.drawing import add_legend, line_style, new_axes, start_at_zero
from otolith.schemas import words
from otolith.warehouse.runs.stored_run import OF_BASE_FIT, Columns, split

_MOST_CURVES = 8


def blocks(reported: ReportedRun) -> Iterator[Block]:
    at_age = reported.run.columns(
        f"""SELECT fleet, kind, year, age, selectivity FROM results.catch_at_age
        WHERE {OF_BASE_FIT} ORDER BY fleet, kind DESC, year, age"""
    )
    for (fleet, kind), rows in split(at_age, "fleet", "kind").items():
        yield _figure(words.catch_name(fleet, kind), rows)


def _figure(name: str, rows: Columns) -> Figure:
    years, ages = np.unique(rows["year"]), np.unique(rows["age"])
    curves = rows["selectivity"].reshape(years.size, ages.size)
    firsts = np.flatnonzero(np.append(True, (curves[1:] != curves[:-1]).any(axis=1)))
    lasts = np.append(firsts[1:], years.size) - 1
    shown = np.linspace(0, firsts.size - 1, min(firsts.size, _MOST_CURVES)).round().astype(int)
    axes, described = new_axes("Age (years)", "Selectivity", 1.6), []
    for place, block in enumerate(shown):
        curve, period = curves[firsts[block]], words.span(years[firsts[block]], years[lasts[block]])
        axes.plot(ages, curve, label=period, **line_style(place))
        half_age = ages[np.argmax(curve >= curve.max() / 2)]
        described.append(
            f"In {period} it reaches half its peak by age {half_age}, "
            f"and is {curve[-1]:.2f} at the last age."
        )
    start_at_zero(axes)
    add_legend(axes)
    some = (
        f" {shown.size} of its {firsts.size} periods are shown." if shown.size < firsts.size else ""
    )
    title = f"Selectivity of {name}."
    return Figure(axes, title + some, " ".join([title, *described]))
