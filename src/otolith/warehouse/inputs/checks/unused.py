"""What the readers and the stock file leave unused, and the warnings that follow from it."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict
from typing import Any

from otolith.schemas.omissions import UNREAD
from otolith.schemas.stock import Stock
from otolith.schemas.stock.checks import implausible_settings, unused_settings
from otolith.schemas.words import printable
from otolith.warehouse.checks.findings import described
from otolith.warehouse.database import has_table
from otolith.warehouse.inputs.workspace import Workspace
from otolith.warehouse.intake.deliveries import Delivery

Row = dict[str, Any]


def omissions_of(delivery: Delivery) -> list[Row]:
    """Rows of `OMISSIONS` for the parts of a `delivery` that the reader passed over."""
    about = {"source": delivery.source.name, "file": delivery.file}
    return [about | asdict(each) for each in delivery.records.omissions]


def unread_parts(work: Workspace) -> Iterator[Row]:
    """Of the folder's files as they are read, and of ingested ones as the lake recorded them."""
    for delivery in work.deliveries:
        yield from omissions_of(delivery)
    if work.raw.ingested and has_table(work.connection, "raw", UNREAD.name):
        entries = {entry["delivery_id"]: entry for entry in work.raw.ingested}
        stored = work.connection.execute(
            "FROM lake.raw.omissions WHERE list_contains(?, delivery_id) ORDER BY rowid",
            [list(entries)],
        )
        for row in stored.to_arrow_table().to_pylist():
            entry = entries[row.pop("delivery_id")]
            yield {"source": entry["source"], "file": entry["file"], **row}


def unread_warnings(unread: Sequence[Row]) -> list[str]:
    """A line for each of the `unread` parts that matters, in files that no stock has taken yet."""
    return [printable(f"{row['file']}: {described(row)}") for row in unread if row["matters"]]


def idle_settings(stock: Stock) -> Iterator[Row]:
    """Rows of `OMISSIONS` for the settings of a `stock` that have no effect."""
    return ({"source": None, "file": None, **asdict(each)} for each in unused_settings(stock))


def doubt_scores(stock: Stock, unused: Sequence[Row]) -> Iterator[Row]:
    """One score for each file or setting, since that is what an acknowledgement names."""
    found: dict[tuple[str, str], list[tuple[int, str]]] = {}
    for row in (row for row in unused if row["matters"]):
        about = ("unread", row["file"]) if row["file"] else ("unused_setting", row["place"])
        message = described(row) if row["file"] else row["reason"]
        found.setdefault(about, []).append((row["count"], message))
    for path, message in implausible_settings(stock):
        found.setdefault(("implausible_setting", path), []).append((1, message))
    for (check, subject), parts in found.items():
        counts, messages = zip(*parts, strict=True)
        message = " ".join(dict.fromkeys(messages))
        yield {"check_name": check, "subject": subject, "score": sum(counts), "message": message}
