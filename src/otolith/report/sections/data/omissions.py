"""What was read and not used."""

from collections import Counter
from collections.abc import Iterator

from otolith.report.blocks import Block, Folded, Heading, Table
from otolith.schemas import words
from otolith.warehouse.runs.stored_run import Row


def blocks(omissions: list[Row]) -> Iterator[Block]:
    """Nothing for a run without any, since it may be older than the account."""
    if not omissions:
        return
    yield Heading("What was not used")
    if serious := [row for row in omissions if row["matters"]]:
        yield _table("These could move the result, so each is also a warning.", serious)
    if others := [row for row in omissions if not row["matters"]]:
        table = _table("These raise no warning.", others)
        yield Folded("The rest", [table]) if serious else table


def _table(caption: str, omissions: list[Row]) -> Table:
    # Rows whose places are withheld can be alike.
    counts: Counter[tuple[str, ...]] = Counter()
    for row in omissions:
        origin = row["file"] or row["source"] or "the stock file"
        counts[origin, row["part"], row["place"], row["reason"]] += row["count"]
    rows = [
        (origin, words.counted(count, part), place, reason)
        for (origin, part, place, reason), count in sorted(counts.items())
    ]
    return Table(caption, ["From", "Left out", "Where", "Why"], rows)
