"""Catch advice, and the stock's future under each scenario."""

from collections.abc import Iterator

import numpy as np

from otolith.report.advice import TITLES, Advice
from otolith.report.blocks import (
    Block,
    Cautions,
    Figure,
    Folded,
    Paragraph,
    ReportedRun,
    Table,
)
from otolith.report.drawing import (
    BLUE,
    GREY,
    INK,
    ORANGE,
    add_legend,
    course,
    line_style,
    new_axes,
    start_at_zero,
)
from otolith.report.sections.population import Quantity, add_references, quantities
from otolith.report.status import INTERVAL
from otolith.schemas import words
from otolith.warehouse.runs.stored_run import OF_BASE_FIT, Row, split

_PAST_YEARS = 15
_MOST_LINES = 8
_ONLY_IF_ANY = ("shortfall", "dead_discards", "discarded_fish")
_NO_FLEETS = Paragraph(
    "Landings by fleet are left out, since they would give away a suppressed catch."
)
_IN_WORDS = {
    "ssb": "spawning output",
    "f_full": "fishing mortality",
    "landings": "landings",
    "recruits": "recruits",
}


def blocks(reported: ReportedRun) -> Iterator[Block]:
    advice = reported.status.advice
    if not advice.scenarios:
        return
    if why := next(iter(reported.status.undetermined.values()), None):
        yield Cautions([f"Nothing in this section is advice. {why}"])
    yield Paragraph(_introduction(reported, advice))
    yield _scenarios(advice)
    if not advice.rows:
        return
    every_year = reported.run.table("advice")
    names = [name for name in advice.scenarios if advice.of(name)]
    # The first screen has the headline's spawning output.
    columns = ("f_full", "recruits") if reported.status.has_advice else _IN_WORDS
    yield from (fan(reported, column) for column in columns)
    if len(names) > 1:
        yield _compared(every_year, names, "landings", f"Landings ({advice.unit})")
        column = "p_rebuilt" if "rebuilding" in names else "p_overfished"
        label = "Chance of being rebuilt" if "rebuilding" in names else "Chance of being overfished"
        yield _compared(every_year, names, column, label)
    by_fleet = reported.run.table("advice_by_fleet")
    for name in names:
        rows, fleets = (
            [row for row in one if row["scenario"] == name] for one in (every_year, by_fleet)
        )
        tables = [
            *_by_year(advice, name, rows),
            _by_fleet(advice, fleets) if fleets else _NO_FLEETS,
        ]
        yield Folded(f"{_title(name)}, year by year", tables)


def _title(scenario: str) -> str:
    return TITLES.get(scenario, scenario)


def _introduction(reported: ReportedRun, advice: Advice) -> str:
    first, interim = next(iter(advice.scenarios.values())), reported.run.settings["projections"]
    source = "Results are the base fit's deterministic path."
    if first["paths"]:
        fits = words.counted(first["replicates"], "replicate") if first["replicates"] else ""
        source = (
            f"Results are medians of {words.counted(first['paths'], 'path')}, which extend "
            f"{fits or 'the base fit alone, so that only recruitment is uncertain'}."
        )
    last_year = reported.status.last_year
    start = f" Management starts in {last_year + 1 + interim['interim_years']}."
    text = f"{source}{start} The generation time is {words.number(first['generation_time'])} years."
    if earliest := advice.scenarios.get("rebuilding", {}).get("earliest_year"):
        text += f" With no fishing, the stock has an even chance of being rebuilt in {earliest}."
    return text


def _scenarios(advice: Advice) -> Table:
    usual = next(iter(advice.scenarios.values()))["recruitment"]
    rows = []
    for name, row in advice.scenarios.items():
        first: Row = next(iter(advice.of(name)), {})
        own = "" if row["recruitment"] == usual else f" Recruits: {row['recruitment']}."
        rule = f"{advice.rule(name)}.{own} {row['note'] or ''}".strip()
        rebuilt = [str(row["rebuilt_year"] or "")] if "rebuilding" in advice.scenarios else []
        rows.append([_title(name), rule, words.number(first.get("landings")), *rebuilt])
    headings = ["Scenario", "Rule", "Landings", "Rebuilt in"][: len(rows[0])]
    unit = words.unit(next(iter(advice.scenarios.values()))["catch_unit"])
    caption = f"Landings ({unit}) are of the first year of management. Recruits: {usual}."
    if "Rebuilt in" in headings:
        caption += " A scenario has no year if the stock is not rebuilt when it ends."
    return Table(caption, headings, rows, numeric=range(2, len(headings)))


def fan(reported: ReportedRun, column: str) -> Figure:
    """One quantity under the most cautious of the headline scenarios, or else under the first."""
    run, advice = reported.run, reported.status.advice
    scenario = advice.headlines[-1] if advice.headlines else advice.rows[0]["scenario"]
    future = run.columns(
        "FROM results.projections WHERE run_id = $run_id AND scenario = $name ORDER BY year",
        name=scenario,
    )
    paths = {name: rows[column] for (name,), rows in split(future, "statistic").items()}
    shown = {one.column: one for one in quantities(reported)}
    quantity = shown.get(column, Quantity(column, "Landings", advice.unit))
    axes, years = new_axes("Year", quantity.label), np.unique(future["year"])
    if column in shown:
        past = run.columns(
            f"FROM results.timeseries WHERE {OF_BASE_FIT} AND year >= $first ORDER BY year",
            first=int(years[0]) - _PAST_YEARS,
        )
        axes.plot(past["year"], past[column], color=INK, label="Estimated")
    axes.plot(years, paths["deterministic"], color=ORANGE, label="Deterministic")
    if "median" in paths:
        axes.plot(years, paths["median"], color=BLUE, label="Median")
        band = years, paths["p05"], paths["p95"]
        axes.fill_between(*band, color=BLUE, alpha=0.2, linewidth=0, label=INTERVAL)
    add_references(axes, reported, column)
    start_at_zero(axes)
    add_legend(axes)
    caption = f"{_title(scenario)}: projected {_IN_WORDS[column]}."
    if column in ("ssb", "f_full"):
        caption += " Level lines are the base fit's; each path is judged against its own."
    middle = paths.get("median", paths["deterministic"])
    return Figure(axes, caption, f"Projected {quantity.label} {course(years, middle)}.")


def _compared(every_year: list[Row], names: list[str], column: str, label: str) -> Figure:
    axes, courses = new_axes("Year", label), []
    for place, name in enumerate(names[:_MOST_LINES]):
        rows = [row for row in every_year if row["scenario"] == name]
        years, values = (
            np.array([row["year"] for row in rows]),
            np.array([row[column] for row in rows], float),
        )
        axes.plot(years, values, label=f" {_title(name)}", linewidth=1.4, **line_style(place))
        courses.append(f"{_title(name)} {course(years, values)}.")
    if interim := [row["year"] for row in every_year if row["period"] == "interim"]:
        axes.axvspan(min(interim) - 0.5, max(interim) + 0.5, color=GREY, alpha=0.12, linewidth=0)
    start_at_zero(axes)
    add_legend(axes)
    which = "each scenario" if len(names) <= _MOST_LINES else f"the first {_MOST_LINES} scenarios"
    caption = f"{label.partition(' (')[0]} under {which}." + " Interim years are shaded." * bool(
        interim
    )
    return Figure(axes, caption, " ".join(courses))


def _by_year(advice: Advice, name: str, rows: list[Row]) -> Iterator[Table]:
    """Several narrow tables, which a phone can show."""
    ssb_unit = words.unit(rows[0]["ssb_unit"])
    for caption, headings in (
        (
            f"{advice.rule(name)}. Weights are in {advice.unit}. A star marks an interim year.",
            {"landings": "Landings", "landed_fish": "Fish", "shortfall": "Mean shortfall"},
        ),
        ("Dead discards.", {"dead_discards": "Weight", "discarded_fish": "Fish"}),
        (
            f"The stock, with SSB in {ssb_unit}.",
            {"f_full": "F", "ssb": "SSB", "recruits": "Recruits"},
        ),
        (
            "The chance of each status. That of overfishing is for taking the landings above.",
            {"p_overfishing": "Overfishing", "p_overfished": "Overfished", "p_rebuilt": "Rebuilt"},
        ),
    ):
        columns = [
            key for key in headings if key not in _ONLY_IF_ANY or any(row[key] for row in rows)
        ]
        cells = [[_year(row), *(_cell(row, key) for key in columns)] for row in rows]
        titles = ["Year", *(headings[key] for key in columns)]
        if columns:
            yield Table(caption, titles, cells, numeric=range(len(titles)), is_narrow=True)


def _year(row: Row) -> str:
    return f"{'*' if row['period'] == 'interim' else ''}{row['year']}"


def _cell(row: Row, column: str) -> str:
    is_share = column.startswith("p_") and row[column] is not None
    return words.percent(row[column]) if is_share else words.number(row[column])


def _by_fleet(advice: Advice, rows: list[Row]) -> Table:
    landings = {(row["year"], row["fleet"]): row["landings"] for row in rows}
    years, fleets = (list(dict.fromkeys(keys)) for keys in zip(*landings, strict=True))
    cells = [[str(year), *(words.number(landings[year, one]) for one in fleets)] for year in years]
    caption = f"Those landings by fleet, in {advice.unit}."
    return Table(caption, ["Year", *fleets], cells, numeric=range(len(fleets) + 1))
