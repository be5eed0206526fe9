"""From each source's total, rule by rule, to the model's input."""

from collections.abc import Iterator
from itertools import groupby

from otolith.report.blocks import Block, Folded, Paragraph, ReportedRun, Table
from otolith.schemas import words
from otolith.schemas.provenance import RECONCILIATION
from otolith.warehouse.runs.stored_run import Row


def blocks(reported: ReportedRun) -> Iterator[Block]:
    rows = reported.run.table(
        RECONCILIATION.name, "fleet NULLS LAST, kind DESC, sector, step, year"
    )
    if not rows:
        return
    yield Paragraph(
        "Each table leads from the sources' totals to a series that the model reads, summed over "
        "its years. A rule that changes nothing in the series is left out."
    )
    unchanged, by_year = [], []
    for _, found in groupby(rows, lambda row: (row["fleet"], row["kind"], row["sector"])):
        steps = [list(step) for _, step in groupby(found, lambda row: row["step"])]
        name = _name(steps[0][0])
        if len(steps) == 1:
            unchanged.append((name, _total(steps[0]), words.unit(steps[0][0]["unit"])))
        else:
            yield _summed(name, steps)
            by_year.append(Folded(name, [_yearly(name, steps)]))
    if unchanged:
        caption = "Series that no rule changes."
        yield Table(caption, ["Series", "Total", "Unit"], unchanged, [1], is_narrow=True)
    if by_year:
        yield Folded("By year", by_year)


def _name(row: Row) -> str:
    if row["fleet"] is None:
        return f"{row['sector']} {row['kind']} that no fleet has taken"
    return f"{row['fleet']} {row['kind']}"


def _total(step: list[Row]) -> str:
    return words.number(sum(row["total"] for row in step))


def _signed(change: float | None) -> str:
    return "" if change is None else f"{'+' if change > 0 else ''}{words.number(change)}"


def _change(step: list[Row]) -> float | None:
    return None if step[0]["change"] is None else sum(row["change"] for row in step)


def _rule(step: list[Row]) -> str:
    row = step[0]
    return str(row["rule"]) + ("" if row["change"] is not None else f": {words.unit(row['unit'])}")


def _summed(name: str, steps: list[list[Row]]) -> Table:
    first = steps[0]
    years = words.span(first[0]["year"], first[-1]["year"])
    return Table(
        f"{name}, {years}, starting in {words.unit(first[0]['unit'])}.",
        ["Rule", "Change", "Total"],
        [(_rule(step), _signed(_change(step)), _total(step)) for step in steps],
        numeric=[1, 2],
        is_narrow=True,
    )


def _yearly(name: str, steps: list[list[Row]]) -> Table:
    rows = [
        (
            str(year[0]["year"]),
            *(_signed(row["change"]) or words.number(row["total"]) for row in year),
            words.number(year[-1]["total"]),
        )
        for year in zip(*steps, strict=True)
    ]
    return Table(
        f"What each rule added to {name} or, where it changed the unit, the total after it.",
        ["Year", *map(_rule, steps), "Total"],
        rows,
        numeric=range(1, len(steps) + 2),
    )
