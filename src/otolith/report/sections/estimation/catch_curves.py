"""Total mortality from catch curves, beside the model's."""

from collections.abc import Iterator

import numpy as np

from otolith.report.blocks import Block, Figure, Folded, Paragraph, ReportedRun, Table
from otolith.report.drawing import (
    BLUE,
    INK,
    ORANGE,
    add_legend,
    course,
    new_axes,
    start_at_zero,
)
from otolith.report.sections.estimation.queries import IN_ORDER
from otolith.report.status import INTERVAL, NORMAL_QUANTILE
from otolith.schemas import words
from otolith.warehouse.runs.stored_run import OF_BASE_FIT, Columns, split

# By method: its name, colour, marker and shift along the axis of years.
_METHODS = {
    "chapman_robson": ("Chapman-Robson", BLUE, "o", -0.15),
    "regression": ("Regression", ORANGE, "s", 0.15),
}


def blocks(reported: ReportedRun) -> Iterator[Block]:
    run = reported.run
    if not (step := run.settings.get("life_history", {}).get("catch_curves")):
        return
    curves = run.columns(f"FROM results.catch_curves WHERE run_id = $run_id {IN_ORDER}")
    if not curves["year"].size:  # All are suppressed.
        return
    yield Paragraph(
        "A catch curve takes total mortality, Z, from the decline of the catch with age. It "
        "assumes steady recruitment and flat selectivity, and lags behind changes in fishing, so "
        f"it is only a rough check on the model. Bars are {INTERVAL}s."
    )
    for (fleet,), own in split(curves, "fleet").items():
        if np.isfinite(own["z"]).any():
            yield _figure(reported, fleet, own, step["by"] == "cohort")
    rows = [
        (
            f"{row['fleet']} {row['year']}",
            _METHODS[row["method"]][0],
            words.number(row["z"], 2),
            row["note"] or "",
        )
        for row in run.rows(f"FROM results.catch_curves WHERE run_id = $run_id {IN_ORDER}")
    ]
    table = Table("Z is per year.", ["Sample", "Method", "Z", "Note"], rows, numeric=[2])
    yield Folded("The catch curves as a table", [table])


def _figure(reported: ReportedRun, fleet: str, curves: Columns, by_cohort: bool) -> Figure:
    axes = new_axes("Year of birth" if by_cohort else "Year", "Z (per year)")
    by_method = split(curves, "method")
    for (method,), own in by_method.items():
        name, colour, marker, shift = _METHODS[method]
        years, reach = own["year"] + shift, NORMAL_QUANTILE * own["standard_error"]
        axes.vlines(years, own["z"] - reach, own["z"] + reach, color=colour, alpha=0.4, lw=0.8)
        axes.plot(years, own["z"], marker, color=colour, label=name)
    caption = f"{fleet}: catch curves."
    if not by_cohort and reported.status.fit["converged"]:
        model = _model_z(reported, fleet)
        axes.plot(model["year"], model["z"], color=INK, linewidth=1.2, label="Model")
        caption += " The model's Z is its mean over the same ages and year, weighted by numbers."
    start_at_zero(axes)
    add_legend(axes)
    first = next(iter(by_method.values()))
    return Figure(axes, caption, f"{fleet}: Z per year {course(first['year'], first['z'])}.")


def _model_z(reported: ReportedRun, fleet: str) -> Columns:
    return reported.run.columns(
        f"""WITH spans AS (
            SELECT year, min(first_age) AS first_age, max(last_age) AS last_age
            FROM results.catch_curves WHERE run_id = $run_id AND fleet = $fleet GROUP BY year
        )
        SELECT year, weighted_avg(natural_mortality + fishing_mortality, fish) AS z
        FROM results.population JOIN spans USING (year)
        WHERE {OF_BASE_FIT} AND age BETWEEN first_age AND last_age GROUP BY year ORDER BY year""",
        fleet=fleet,
    )
