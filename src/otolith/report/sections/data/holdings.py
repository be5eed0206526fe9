"""The data by source and year, their warnings and omissions, and the compositions' samples."""

from collections.abc import Iterator
from itertools import groupby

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
from otolith.report.drawing import BLUE, GREY, new_axes
from otolith.report.sections.data import omissions
from otolith.schemas import words
from otolith.schemas.omissions import OMISSIONS
from otolith.schemas.results.data import RECORD_COUNTS, SAMPLE_SIZES, WARNINGS
from otolith.warehouse.checks.findings import findings_of
from otolith.warehouse.runs.stored_run import Row

_ROW_INCHES, _MOST_ROWS = 0.32, 10
_PLOT_POINTS, _LARGEST_DOT_POINTS = 250, 6.5


def blocks(reported: ReportedRun) -> Iterator[Block]:
    if not (counts := reported.run.table(RECORD_COUNTS.name)):
        return
    yield from _warnings(reported.run.table(WARNINGS.name))
    yield from omissions.blocks(reported.run.table(OMISSIONS.name))
    yield Heading("By source and year")
    series = [(name, list(rows)) for name, rows in groupby(counts, _name)]
    years = min(row["year"] for row in counts), max(row["year"] for row in counts)
    figures = -(-len(series) // _MOST_ROWS)
    for places in np.array_split(np.arange(len(series)), figures):
        yield _figure([series[place] for place in places], years)
    if sizes := reported.run.table(SAMPLE_SIZES.name):
        yield Heading("Samples behind the compositions")
        yield from _sample_sizes(sizes)


def _warnings(rows: list[Row]) -> Iterator[Block]:
    findings = findings_of(rows)
    if not findings:
        yield Paragraph("The checks of the data raised no warning.")
        return
    accepted = sum(finding.reason is not None for finding in findings)
    yield Table(
        f"The checks of the data raised {words.counted(len(findings), 'warning')}, of which the "
        f"stock file acknowledges {accepted or 'none'}.",
        ["Warning", "Finding", "Reason given"],
        [
            (f"{each.check}: {each.subject} {each.spans}", each.message, each.reason or "None yet")
            for each in sorted(findings, key=lambda each: each.reason is not None)
        ],
    )


def _name(row: Row) -> str:
    return ": ".join(filter(None, (row["source"], row["subject"])))


def _figure(series: list[tuple[str, list[Row]]], span: tuple[int, int]) -> Figure:
    axes = new_axes("Year", "", height_inches=_ROW_INCHES * (len(series) + 0.1))
    largest_dot = min(_LARGEST_DOT_POINTS, 0.85 * _PLOT_POINTS / (span[1] - span[0] + 2))
    described = []
    for place, (name, rows) in enumerate(series):
        years, records = (np.array([row[key] for row in rows]) for key in ("year", "records"))
        areas = np.maximum(largest_dot**2 * records / records.max(), 1.0)
        axes.scatter(years, np.full(years.size, place), areas, color=BLUE, linewidths=0)
        label = f"{name} ({records.sum():,})"
        axes.text(span[0] - 0.5, place - 0.25, label, fontsize=7.5, color=GREY, clip_on=True)
        described.append(f"{label}: {years.size} of the years {words.span(years[0], years[-1])}")
    axes.set(xlim=(span[0] - 1, span[1] + 1), ylim=(len(series) - 0.6, -0.7), yticks=[])
    axes.spines["left"].set_visible(False)
    return Figure(
        axes,
        "The years with records, and their number in all. Within a row, area is in proportion to "
        "the year's records.",
        f"Records by source and year. {'; '.join(described)}.",
    )


def _sample_sizes(sizes: list[Row]) -> Iterator[Block]:
    summary, tables = [], []
    for (fleet, measure), found in groupby(sizes, lambda row: (row["fleet"], row["measure"])):
        rows, name = list(found), f"{fleet} {measure}s"
        kept = [row for row in rows if row["is_kept"]]
        fish, trips = (f"{sum(row[key] for row in kept):,.0f}" for key in ("fish", "trips"))
        summary.append((name, str(len(kept)), str(len(rows) - len(kept)), fish, trips))
        headings = ["Year", "Fish", "Trips", "Landings sampled", "Kept"]
        tables.append(Table(name, headings, [*map(_year, rows)], [1, 2, 3], is_narrow=True))
    yield Table(
        "Years with too few fish or trips are left out. The totals are of those that are kept.",
        ["Composition", "Years kept", "Left out", "Fish", "Trips"],
        summary,
        numeric=[1, 2, 3, 4],
    )
    yield Folded("By year", tables)


def _year(row: Row) -> tuple[str, ...]:
    share = words.MISSING if row["sampled_share"] is None else words.percent(row["sampled_share"])
    kept = "yes" if row["is_kept"] else "no"
    return str(row["year"]), f"{row['fish']:,.0f}", f"{row['trips']:,}", share, kept
