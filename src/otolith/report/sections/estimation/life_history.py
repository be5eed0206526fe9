"""Biology that was estimated from specimens and age readings, and catch curves."""

from collections.abc import Iterator
from itertools import groupby

import numpy as np
from matplotlib.ticker import MaxNLocator

from otolith.report.blocks import (
    Block,
    Figure,
    Folded,
    Heading,
    Paragraph,
    ReportedRun,
    Table,
)
from otolith.report.drawing import BLUE, add_legend, line_style, new_axes, start_at_zero
from otolith.report.estimated import step_title
from otolith.report.sections.estimation import catch_curves
from otolith.report.sections.estimation.queries import (
    IN_ORDER,
    diagnostics_of,
    estimates_table,
    rows_of,
)
from otolith.schemas import words
from otolith.warehouse.runs.stored_run import Row, StoredRun, split

_SECTION = "life_history"
_UNITS = ("years", "mm", "kg", "g")
_LARGEST_LABEL = 50_000
_DIAGNOSTICS = {
    "r_squared": "R² is {:.3f}.",
    "agreement": "All readings agree for {:.0%} of the fish.",
    "average_percent_error": "Their average percent error is {:.1f}.",
}


def blocks(reported: ReportedRun) -> Iterator[Block]:
    run = reported.run
    if fits := rows_of(run, "estimation_steps", _SECTION):
        yield Paragraph(
            "These were estimated before the model was fitted, which takes them as known. Where "
            "the ensemble draws them, its intervals include their uncertainty."
        )
        yield _overview(fits)
        steps = [(step, list(own)) for step, own in groupby(fits, lambda fit: fit["step"])]
        for step, own in steps:
            is_ageing = step.endswith(".ageing_error")
            yield from _ageing_error(run, step) if is_ageing else _figure(run, step, own)
        tables = [
            estimates_table(step_title(step), rows_of(run, "estimates", step)) for step, _ in steps
        ]
        yield Folded("The estimates", tables)
    if curves := list(catch_curves.blocks(reported)):
        yield Heading("Catch curves")
        yield from curves


def _overview(fits: list[Row]) -> Table:
    rows = [
        (
            step_title(fit["step"]) + (f", {fit['part']}" if fit["part"] else ""),
            fit["method"],
            "" if fit["records"] is None else f"{fit['records']:,}",
            "Yes" if fit["drawn"] else "No",
        )
        for fit in fits
    ]
    caption = "Each step, and whether the ensemble draws from its covariance."
    return Table(caption, ["Step", "Method", "Fish", "Drawn"], rows, numeric=[2])


def _label(name: str) -> str:
    """Such as `Total length (mm)` for `total_length_mm`."""
    quantity, _, unit = name.rpartition("_")
    label = f"{quantity} ({unit})" if unit in _UNITS else name
    return label.replace("_", " ").capitalize()


def _notes(run: StoredRun, step: str) -> list[str]:
    diagnostics = diagnostics_of(run, step)
    return [
        text.format(diagnostics[name])
        for name, text in _DIAGNOSTICS.items()
        if diagnostics.get(name)
    ]


def _ageing_error(run: StoredRun, step: str) -> Iterator[Figure]:
    cells = run.columns("FROM results.ageing_error WHERE run_id = $run_id ORDER BY ALL")
    ages = np.unique(cells["true_age"])
    axes = new_axes("True age (years)", "Age as read (years)")
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_locator(MaxNLocator(6, steps=[1, 2, 5, 10], integer=True))
    area = cells["probability"] * (110 / len(ages)) ** 2
    axes.scatter(cells["true_age"], cells["read_age"], area, color=BLUE, linewidths=0)
    least = cells["probability"][cells["true_age"] == cells["read_age"]].min()
    yield Figure(
        axes,
        " ".join(["Ageing error. A dot's area is the chance of that reading.", *_notes(run, step)]),
        f"At its worst age, a reading is right with a chance of {words.percent(least)}.",
    )


def _figure(run: StoredRun, step: str, fits: list[Row]) -> Iterator[Figure]:
    classes = run.columns(
        f"FROM results.life_history_fits WHERE run_id = $run_id AND step = $step {IN_ORDER}",
        step=step,
    )
    if not classes["x"].size:
        return
    x_label, y_label = _label(classes["x_name"][0]), _label(classes["y_name"][0])
    if classes["observed"].max() > _LARGEST_LABEL:
        y_label += " (millions)"
        classes |= {name: classes[name] / 1e6 for name in ("observed", "predicted")}
    axes = new_axes(x_label, y_label)
    axes.xaxis.set_major_locator(MaxNLocator(6, steps=[1, 2, 5, 10]))
    for place, ((part,), own) in enumerate(split(classes, "part").items()):
        style, area = line_style(place), 6 + 60 * own["fish"] / classes["fish"].max()
        axes.scatter(own["x"], own["observed"], area, color=style["color"], alpha=0.4, linewidths=0)
        axes.plot(own["x"], own["predicted"], linewidth=1.3, label=part or "Fitted", **style)
    start_at_zero(axes)
    add_legend(axes)
    notes = _notes(run, step)
    if "size limits" in fits[0]["method"]:
        notes.append("The line is the population's, so young fish that were kept lie above it.")
    ends = [words.number(classes[name][place]) for place in (0, -1) for name in ("predicted", "x")]
    yield Figure(
        axes,
        " ".join([f"{step_title(step)}. Dots are class means, larger with more fish.", *notes]),
        f"{y_label} against {x_label.lower()}, for {np.sum(classes['fish']):,} fish. The fit goes "
        "from {} at {} to {} at {}.".format(*ends),
    )
