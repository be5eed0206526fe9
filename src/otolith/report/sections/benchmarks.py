"""The base fit at equilibrium: named F values, curves against F, and static SPR."""

import re
from collections.abc import Iterator

import numpy as np
from matplotlib.ticker import MaxNLocator

from otolith.report.blocks import Block, Figure, Paragraph, ReportedRun, Table
from otolith.report.drawing import (
    BLUE,
    INK,
    RED,
    add_legend,
    course,
    line_style,
    new_axes,
    short_number,
    start_at_zero,
)
from otolith.report.sections import recruitment
from otolith.schemas import words
from otolith.warehouse.runs.stored_run import OF_BASE_FIT, Columns, Row

_NAMES = {
    "no_fishing": "No fishing",
    "current": "Current F",
    "msy": "Fmsy",
    "max": "Fmax",
    "f0_1": "F0.1",
    "replacement": "Replacement F",
    "simulated_msy": "Simulated Fmsy",
}
# The curves run this many times past the highest F that they mark.
_BEYOND_MARKS = 2.0


def blocks(reported: ReportedRun) -> Iterator[Block]:
    rows = reported.run.table("benchmarks", order="f_full, benchmark")
    if not rows:
        return
    yield _introduction(reported.run.settings["reference_points"])
    yield from _tables(rows)
    f_of = {row["benchmark"]: row["f_full"] for row in rows if row["f_full"] is not None}
    curves = reported.run.columns(f"FROM results.equilibrium WHERE {OF_BASE_FIT} ORDER BY f_full")
    basis = reported.status.basis
    ssb, catch = (words.unit(rows[0][name]) for name in ("ssb_unit", "catch_unit"))
    proxy = f"spr_{reported.run.settings['reference_points']['spr_percent']:g}"
    for column, label, marks, caption in (
        ("landings", f"Landings ({catch})", ("current", basis), "Landings at equilibrium."),
        ("ssb", f"SSB ({ssb})", ("current", basis), "Spawning output at equilibrium."),
        ("spr", "SPR", ("current", proxy), "Spawning output per recruit, over that unfished."),
        (
            "yield_per_recruit",
            f"Landings ({catch})",
            ("current", "max", "f0_1"),
            "Landings from a million recruits.",
        ),
    ):
        marked = {_name(mark): f_of[mark] for mark in marks if mark in f_of}
        yield _curve(curves, column, label, marked, caption)
    yield _against_biomass(curves, catch, words.unit(rows[0]["biomass_unit"]))
    yield _static_spr(reported, next(row["spr"] for row in rows if row["benchmark"] == basis))
    yield from recruitment.blocks(reported, curves)


def _name(benchmark: str) -> str:
    if part := re.fullmatch(r"([\d.]+)_percent_of_(.+)", benchmark):
        return f"{part[1]}% of {_name(part[2]).replace('Simulated', 'simulated')}"
    return _NAMES.get(benchmark, f"F{benchmark.removeprefix('spr_')}%")


def _introduction(settings: Row) -> Paragraph:
    text = (
        "The base fit at equilibrium under each F, with the last years' biology and fleet shares. "
        "SPR is spawning output per recruit, over that unfished."
    )
    if settings["spr_recruits"] == "mean_estimated":
        text += (
            " Rows that rest on an SPR have the mean of the estimated recruits, and not those of "
            "the stock-recruit curve, so their landings can exceed MSY."
        )
    return Paragraph(text)


def _tables(rows: list[Row]) -> Iterator[Block]:
    ssb, catch = (words.unit(rows[0][name]) for name in ("ssb_unit", "catch_unit"))
    catches = {"landings": "Landings"}
    if any(row["dead_discards"] for row in rows):
        catches["dead_discards"] = "Dead discards"
    for caption, columns in (
        (f"The stock, with SSB in {ssb}.", {"f_full": "F", "spr": "SPR", "ssb": "SSB"}),
        (f"Its catches, in {catch}.", catches),
    ):
        cells = [
            [_name(row["benchmark"]), *(words.number(row[key]) for key in columns)] for row in rows
        ]
        headings = ["Benchmark", *columns.values()]
        yield Table(caption, headings, cells, numeric=range(1, len(headings)), is_narrow=True)
    if notes := [f"{_name(row['benchmark'])}: {row['note']}" for row in rows if row["note"]]:
        yield Paragraph(" ".join(notes))


def _curve(
    curves: Columns, column: str, label: str, marks: dict[str, float], caption: str
) -> Figure:
    is_shown = curves["f_full"] <= _BEYOND_MARKS * max(marks.values(), default=np.inf)
    is_shown[:3] = True
    f, values = curves["f_full"][is_shown], curves[column][is_shown]
    if column == "yield_per_recruit":
        values = values * 1e6
    axes = new_axes("Full F (per year)", label)
    axes.plot(f, values, color=INK)
    for place, (name, mark) in enumerate(marks.items()):
        axes.axvline(mark, linewidth=1.2, label=name, **line_style(place + 1))
    axes.xaxis.set_major_locator(MaxNLocator(6, steps=[1, 2, 5, 10]))
    start_at_zero(axes)
    if marks:
        add_legend(axes)
    at_marks = (f"{words.number(np.interp(at, f, values))} at {name}" for name, at in marks.items())
    return Figure(axes, caption, f"{caption} It is {', and '.join(at_marks)}.")


def _against_biomass(curves: Columns, catch_unit: str, biomass_unit: str) -> Figure:
    biomass, landings = curves["biomass"], curves["landings"]
    axes = new_axes(f"Biomass ({biomass_unit})", f"Landings ({catch_unit})")
    axes.plot(biomass, landings, color=INK)
    axes.set_xlim(left=0)
    axes.xaxis.set_major_formatter(lambda value, _: short_number(value, axes.get_xlim()[1]))
    start_at_zero(axes)
    caption = "Landings against biomass, at equilibrium."
    at_peak = words.number(biomass[landings.argmax()])
    return Figure(axes, caption, f"{caption} They are highest at a biomass of {at_peak}.")


def _static_spr(reported: ReportedRun, at_reference: float | None) -> Figure:
    past = reported.run.columns("FROM results.static_spr WHERE run_id = $run_id ORDER BY year")
    axes = new_axes("Year", "Static SPR")
    axes.plot(past["year"], past["spr"], color=BLUE, label="Base fit")
    if at_reference is not None:
        label = f"At F{reported.status.reference}"
        axes.axhline(at_reference, color=RED, linestyle="--", linewidth=1.2, label=label)
    axes.set_ylim(0, 1.04)
    add_legend(axes)
    caption = "The SPR that each year's fishing would leave if it went on."
    return Figure(axes, caption, f"Static SPR {course(past['year'], past['spr'])}.")
