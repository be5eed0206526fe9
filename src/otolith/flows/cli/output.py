"""Results, on standard output."""

import json
import math
from collections.abc import Collection, Iterable, Mapping, Sequence
from datetime import date, time
from decimal import Decimal

from rich import box
from rich.table import Table

from otolith.flows.progress import plain_console

# A table keeps its own width, however narrow the terminal, so that no digit is cut off.
_ANY_WIDTH = 100_000


def print_json(value: object) -> None:
    print(json.dumps(plain(value), indent=2, allow_nan=False))


def plain(value: object) -> object:
    """The value in the types of strict JSON, which has no NaN or infinity."""
    match value:
        case None | bool() | int() | str():
            return value
        case float():
            return value if math.isfinite(value) else None
        case Decimal():
            return int(value) if value.as_tuple().exponent == 0 else float(value)
        case date() | time():
            return value.isoformat()
        case bytes():
            return value.hex()
        case Mapping():
            return {str(key): plain(each) for key, each in value.items()}
        case list() | tuple():
            return [plain(each) for each in value]
    return str(value)


def print_table(
    headings: Sequence[str], rows: Iterable[Sequence[str]], numeric: Collection[int] = ()
) -> None:
    console = plain_console()
    console.width = _ANY_WIDTH
    rule = box.SIMPLE_HEAD
    table = Table(box=rule, show_edge=False, pad_edge=False, collapse_padding=True)
    for place, heading in enumerate(headings):
        table.add_column(heading, justify="right" if place in numeric else "left")
    for row in rows:
        table.add_row(*row)
    console.print(table)
