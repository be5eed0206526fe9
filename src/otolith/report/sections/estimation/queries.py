"""What the sections on estimation steps share."""

from collections.abc import Iterator

from otolith.report.blocks import Block, Table
from otolith.report.estimated import interval
from otolith.report.status import INTERVAL
from otolith.schemas import words
from otolith.warehouse.runs.stored_run import Row, StoredRun

# Rows are stored in the order in which the steps made them.
IN_ORDER = "ORDER BY rowid"


def rows_of(run: StoredRun, table: str, within: str) -> list[Row]:
    """A table's rows for the steps within one section of the stock file."""
    rows = run.table(table, order="rowid")
    return [row for row in rows if f"{row['step']}.".startswith(f"{within}.")]


def diagnostics_of(run: StoredRun, subject: str) -> dict[str, float | None]:
    rows = run.rows(
        "FROM results.diagnostics WHERE run_id = $run_id AND subject = $subject", subject=subject
    )
    return {row["test"]: row["value"] for row in rows}


def estimates_table(caption: str, estimates: list[Row]) -> Table:
    """Of rows of `results.estimates`."""
    rows = [
        (
            row["parameter"] + (f" ({row['part']})" if row["part"] else ""),
            words.number(row["estimate"], 4),
            words.number(row["standard_error"], 2),
            interval(row["lower"], row["upper"], 4),
        )
        for row in estimates
    ]
    return Table(caption, ["Parameter", "Estimate", "Standard error", INTERVAL], rows, [1, 2, 3])


def correlations_table(run: StoredRun, test: str) -> Iterator[Block]:
    pairs = run.rows(
        f"FROM results.diagnostics WHERE run_id = $run_id AND test = $test {IN_ORDER}", test=test
    )
    if pairs:
        rows = [(pair["subject"], words.number(pair["value"], 2)) for pair in pairs]
        caption = "Pearson's correlation over the shared years, if there are three or more."
        yield Table(caption, ["Indices", "Correlation"], rows, numeric=[1])
