"""Refits under other assumptions, weights and data, beside the base fit."""

import json
from collections.abc import Iterator, Sequence

import numpy as np

from otolith.report.blocks import Block, Figure, Folded, Heading, ReportedRun, Table
from otolith.report.drawing import (
    GREY,
    INK,
    add_legend,
    line_style,
    new_axes,
    start_at_zero,
)
from otolith.report.sections.diagnostics.queries import (
    decimals,
    figures_of,
    has_diagnostics,
    members,
    p_value,
)
from otolith.report.sections.population import quantities
from otolith.schemas import words
from otolith.warehouse.runs.stored_run import OF_BASE_FIT, Row, kept, split

_MOST_NAMED = 6
_LONGEST_LABEL = 44


def blocks(reported: ReportedRun) -> Iterator[Block]:
    if not has_diagnostics(reported.run):
        return
    if runs := members(reported.run, "sensitivity"):
        yield from _compared(reported, "Sensitivity runs", runs, "Each changes a few settings.")
        changes = [[run["name"], _in_words(json.loads(run["changes"]))] for run in runs]
        yield Folded("What each run changes", [Table("By path.", ["Run", "Changes"], changes)])
    if runs := members(reported.run, "leave_one_out"):
        note = "A selectivity that loses all its data stays at its estimate."
        yield from _compared(reported, "Leaving out one data set", runs, note)
    if runs := members(reported.run, "age_structured_production"):
        note = "Fitted to catches and indices alone, with biology and selectivity held."
        yield from _compared(reported, "Age-structured production model", runs, note)
    yield from _reweighting(reported)
    yield from _missing_catch(reported)


def _in_words(changes: Row) -> str:
    pairs = changes.items()
    return "; ".join(f"{path}: {json.dumps(value, ensure_ascii=False)}" for path, value in pairs)


def _compared(
    reported: ReportedRun, heading: str, runs: Sequence[Row], note: str
) -> Iterator[Block]:
    yield Heading(heading)
    yield from _courses(reported, heading, runs)
    yield _status_table(reported, runs, note)


def _status_table(reported: ReportedRun, runs: Sequence[Row], note: str) -> Table:
    status = reported.status
    base = status.values | {"name": "Base fit", "converged": True}

    def ratios(run: Row) -> list[str]:
        if not run["converged"]:
            return ["did not converge"] * 2
        values = run["ssb_over_msst"], run["f_over_reference"]
        ssb, f = (words.MISSING if one is None else words.ratio(one) for one in values)
        other_basis = run["basis"] != base["basis"]
        return [ssb, f"{f} (against {run['basis']})" if other_basis else f]

    rows = [[run["name"], *ratios(run)] for run in (base, *runs)]
    return Table(note, ["Run", "SSB / MSST", f"F / F{status.reference}"], rows, numeric=[1, 2])


def _courses(reported: ReportedRun, heading: str, runs: Sequence[Row]) -> Iterator[Figure]:
    """SSB and F through time. With many runs, only those that end furthest off are named."""
    base = reported.run.columns(f"FROM results.timeseries WHERE {OF_BASE_FIT} ORDER BY year")
    rows = reported.run.columns(f"FROM {kept('timeseries', runs[0]['analysis'])} ORDER BY ALL")
    names = {run["member"]: run["name"] for run in runs}
    courses = {names[member]: course for (member,), course in split(rows, "member").items()}
    # A run that measures spawning in another unit cannot share the axis.
    courses = {
        name: one for name, one in courses.items() if one["ssb_unit"][0] == base["ssb_unit"][0]
    }
    distance = {
        name: abs(np.log(one["ssb"][-1] / base["ssb"][-1])) for name, one in courses.items()
    }
    furthest = sorted(courses, key=lambda name: -distance[name])[:_MOST_NAMED]
    named = [name for name in courses if name in furthest]
    for quantity in quantities(reported)[:2] if courses else []:
        axes, column = new_axes("Year", quantity.label), quantity.column
        lines = axes.plot(base["year"], base[column], color=INK, zorder=3, label="Base fit")
        for name, one in courses.items():
            if name in named:
                label = name.replace("_composition.", "s.")[:_LONGEST_LABEL]
                style = line_style(named.index(name))
                style.update(label=label, linewidth=1.2)
                lines += axes.plot(one["year"], one[column], **style)
            else:
                axes.plot(one["year"], one[column], color=GREY, linewidth=0.6, alpha=0.6)
        start_at_zero(axes)
        add_legend(axes, lines)
        ends = [one[column][-1] for one in courses.values()]
        yield Figure(
            axes,
            f"{heading}: {quantity.name}."
            + " Grey runs end nearer the base fit." * (named != list(courses)),
            f"{heading}: {quantity.label} ends between {words.number(min(ends))} and "
            f"{words.number(max(ends))}, against {words.number(base[column][-1])} in the base fit.",
        )


def _reweighting(reported: ReportedRun) -> Iterator[Block]:
    if not (rounds := members(reported.run, "reweighting")):
        return
    given = reported.run.rows(f"FROM results.settings WHERE {OF_BASE_FIT}")
    before = {row["path"]: row["value"] for row in given}
    tuned = figures_of(reported.run)["reweighted_setting"]
    yield Heading("Iterative reweighting")
    yield Table(
        f"The weights after {words.counted(len(rounds), 'round')} of tuning each SDNR towards 1. "
        "The base fit keeps its own; to adopt these, put them in the stock file.",
        ["Setting", "Base fit", "Tuned"],
        [[path, words.number(before[path]), words.number(value)] for path, value in tuned.items()],
        numeric=[1, 2],
    )
    yield _status_table(
        reported, [rounds[-1] | {"name": "Tuned weights"}], "Their effect on status."
    )


def _missing_catch(reported: ReportedRun) -> Iterator[Block]:
    if not (runs := members(reported.run, "missing_catch")):
        return
    figures = figures_of(reported.run)
    rows = [
        [
            run["name"].capitalize(),
            decimals(run["value"]),
            decimals(figures["missing_catch_gain"][run["name"]]),
            p_value(figures["missing_catch_p"][run["name"]]),
            decimals(run["ssb_over_msst"] if run["converged"] else None),
        ]
        for run in runs
    ]
    yield Heading("Missing catch")
    yield Table(
        "Each refit scales all catches from a year on by the factor, from 0.25 to 4, that fits "
        "best. Above 1, the other data want more deaths than were reported.",
        ["Catches", "Factor", "Gain in the objective", "p", "SSB / MSST"],
        rows,
        numeric=range(1, 5),
    )
