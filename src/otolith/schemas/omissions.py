"""The account of what was read and not used."""

from dataclasses import dataclass
from typing import Literal

from otolith.schemas.tables import Table, flag, integer, text

Part = Literal["sheet", "heading", "row", "value", "record", "setting"]


@dataclass(frozen=True)
class Omission:
    """Some parts of a file, a source or the stock file that one reason leaves out."""

    part: Part
    count: int
    place: str
    """Such as `column 'Depth'`, `rows 3, 7-9` or a setting's path."""
    reason: str
    """Why they are not used and, if it matters, what to do. It quotes no amount."""
    matters: bool = False
    """Whether they could move the result, and so are a warning too."""


_OMISSION = (
    text("part", "What was left out: sheet, heading, row, value, record or setting"),
    integer("count", "How many of them"),
    text("place", "Where they are, or what they have in common"),
    text("reason", "Why they are not used"),
    flag("matters", "Whether they could move the result, and so raise a warning"),
)

UNREAD = Table(
    "omissions",
    "Parts of one file that one reason kept out of its raw table",
    (text("delivery_id", "The file's entry in raw.deliveries"), *_OMISSION),
)

OMISSIONS = Table(
    "omissions",
    "Parts of a stock's files or settings that one reason kept out of its models",
    (
        text("source", "The raw table; null for a setting"),
        text("file", "The file whose reader left them out; null for a rule or a setting"),
        *_OMISSION,
    ),
)
