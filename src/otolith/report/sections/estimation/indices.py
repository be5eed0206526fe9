"""Indices that were standardised from trips or merged, and how well all indices agree."""

from collections.abc import Iterator

import numpy as np

from otolith.report.blocks import (
    Block,
    Figure,
    Folded,
    Heading,
    Paragraph,
    ReportedRun,
    Table,
)
from otolith.report.drawing import (
    BLUE,
    GREY,
    add_legend,
    course,
    line_style,
    new_axes,
    start_at_zero,
)
from otolith.report.sections.estimation.queries import (
    IN_ORDER,
    correlations_table,
    estimates_table,
    rows_of,
)
from otolith.report.status import INTERVAL, NORMAL_QUANTILE
from otolith.schemas import words
from otolith.warehouse.runs.stored_run import Columns, Row, StoredRun, split

_OF_INDEX = f"WHERE run_id = $run_id AND fleet = $name {IN_ORDER}"
_PARTS = {"binomial": "Presence", "lognormal": "Lognormal", "gamma": "Gamma"}


def blocks(reported: ReportedRun) -> Iterator[Block]:
    run = reported.run
    asked = run.settings.get("standardisation", {})
    for name in asked.get("from_trips", ()):
        yield Heading(name)
        yield from _from_trips(run, name)
    for name in asked.get("merged", ()):
        yield Heading(name)
        yield from _merged(run, name)
    if correlations := list(correlations_table(run, "index_correlation")):
        yield Heading("Agreement between the indices")
        yield from correlations


def _from_trips(run: StoredRun, name: str) -> Iterator[Block]:
    step = f"standardisation.from_trips.{name}"
    index = run.columns(f"FROM results.standardised_indices {_OF_INDEX}", name=name)
    yield Paragraph(" ".join(map(_described, rows_of(run, "estimation_steps", step))))
    if not index["year"].size:  # All are suppressed.
        return
    yield _index_figure(name, index)
    yield _positive_share(name, index)
    yield _quantiles(run, name)
    yield _residuals_by_year(run, name)
    yield Folded("The index as a table", [_index_table(index)])
    if trials := run.rows(f"FROM results.index_terms {_OF_INDEX}", name=name):
        yield Folded("The selection of terms", [_trials_table(trials)])
    if effects := [row for row in rows_of(run, "estimates", step) if row["part"] == "selection"]:
        caption = "The effect of each species on the log odds of catching the target."
        table = estimates_table(caption, [row | {"part": None} for row in effects])
        yield Folded("The selection of trips", [table])


def _described(fit: Row) -> str:
    trips = words.counted(fit["records"], "trip")
    if fit["part"] == "selection":
        return f"{trips} were screened by {fit['method']}."
    if fit["part"] == "binomial":
        return f"Presence is binomial in {fit['method']}, on {trips}."
    return f"Positive catch rates are {fit['part']} in {fit['method']}, on {trips}."


def _merged(run: StoredRun, name: str) -> Iterator[Block]:
    step = f"standardisation.merged.{name}"
    index = run.columns(f"FROM results.standardised_indices {_OF_INDEX}", name=name)
    yield Paragraph(f"{rows_of(run, 'estimation_steps', step)[0]['method']}.")
    if not index["year"].size:  # All are suppressed.
        return
    yield _index_figure(name, index)
    caption = "Each index's process error, as an SD of logs. The larger, the less it counts."
    yield estimates_table(
        caption, [row | {"part": None} for row in rows_of(run, "estimates", step)]
    )
    yield Folded("The index as a table", [_index_table(index)])


def _index_figure(name: str, index: Columns) -> Figure:
    years, values = index["year"], index["value"]
    axes = new_axes("Year", "Index (mean of 1)")
    factor = np.exp(NORMAL_QUANTILE * np.sqrt(np.log1p(index["cv"] ** 2)))
    axes.vlines(years, values / factor, values * factor, color=BLUE, alpha=0.5, linewidth=1)
    axes.plot(years, values, "o-", color=BLUE, linewidth=1.2, label="Estimated")
    caption = f"{name}: the index, with {INTERVAL}s."
    if np.isfinite(index["nominal"]).any():
        axes.plot(years, index["nominal"], "x:", color=GREY, linewidth=1, label="Nominal")
        caption += " The nominal index is the trips' plain mean catch rate."
    start_at_zero(axes)
    add_legend(axes)
    return Figure(axes, caption, f"The index {name} {course(years, values)}.")


def _positive_share(name: str, index: Columns) -> Figure:
    years, share = index["year"], index["positive_trips"] / index["trips"]
    axes = new_axes("Year", "Share of trips")
    axes.plot(years, share, "o-", color=BLUE, linewidth=1.2, label="With a catch")
    axes.set_ylim(0, 1.04)
    add_legend(axes)
    caption = f"{name}: the share of its trips that caught the species."
    return Figure(axes, caption, f"The share of positive trips {course(years, share)}.")


def _quantiles(run: StoredRun, name: str) -> Figure:
    points = run.columns(f"FROM results.index_quantiles {_OF_INDEX}", name=name)
    axes, gaps = new_axes("Expected quantile", "Observed quantile"), []
    axes.axline((0, 0), slope=1, color=GREY, linewidth=0.8)
    for place, ((part,), own) in enumerate(split(points, "distribution").items()):
        colour = line_style(place)["color"]
        axes.plot(own["expected"], own["observed"], ".x"[place], color=colour, label=_PARTS[part])
        gaps.append(f"{np.abs(own['observed'] - own['expected']).max():.2f} ({part})")
    add_legend(axes)
    return Figure(
        axes,
        f"{name}: quantile residuals. They follow the line if the distributions are right.",
        f"Q-Q plot. The residuals depart from the line by at most {words.listed(gaps)}.",
    )


def _residuals_by_year(run: StoredRun, name: str) -> Figure:
    levels = run.columns(
        """SELECT distribution, level::DOUBLE AS year, sd FROM results.index_residuals
        WHERE run_id = $run_id AND fleet = $name AND factor = 'year' ORDER BY ALL""",
        name=name,
    )
    axes = new_axes("Year", "SD of residuals")
    axes.axhline(1, color=GREY, linewidth=0.8)
    for place, ((part,), own) in enumerate(split(levels, "distribution").items()):
        style = line_style(place)
        axes.plot(own["year"], own["sd"], marker=".", lw=1.2, label=_PARTS[part], **style)
    start_at_zero(axes)
    add_legend(axes)
    lowest, highest = (words.number(end(levels["sd"])) for end in (np.nanmin, np.nanmax))
    return Figure(
        axes,
        f"{name}: the scatter of the residuals. It stays near 1 if it is the same in all years.",
        f"The yearly standard deviation of the residuals lies between {lowest} and {highest}.",
    )


def _index_table(index: Columns) -> Table:
    shown = {"value": "Index", "cv": "CV"}
    if np.isfinite(index["nominal"]).any():
        shown |= {"nominal": "Nominal", "trips": "Trips", "positive_trips": "Positive"}
    rows = [
        [str(year), *(_cell(name, index[name][place]) for name in shown)]
        for place, year in enumerate(index["year"])
    ]
    return Table("As the model has it.", ["Year", *shown.values()], rows, range(len(shown) + 1))


def _cell(name: str, value: float) -> str:
    return f"{value:,}" if name.endswith("trips") else words.number(value)


def _trials_table(trials: list[Row]) -> Table:
    rows = [
        (
            f"{_PARTS[row['distribution']]}, round {row['step']}",
            row["term"],
            words.number(row["gain"]),
            row["problem"] or ("Added" if row["added"] else ""),
        )
        for row in trials
    ]
    caption = "The gain is the fall in AIC or BIC, or the relative fall in deviance."
    return Table(caption, ["Part", "Term", "Gain", "Outcome"], rows, numeric=[2])
