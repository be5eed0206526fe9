"""The list of what was read and not used."""

from collections.abc import Mapping, Sequence
from itertools import groupby
from typing import Any

from otolith.flows.progress import plain_console
from otolith.schemas.words import printable
from otolith.warehouse.checks.findings import described

# MRIP delivers hundreds of files with the same spare columns.
_MOST_FILES_NAMED = 3


def print_unused(omissions: Sequence[Mapping[str, Any]]) -> None:
    """Rows of the table of omissions, under their files, their source or the stock file."""
    if not omissions:
        return
    owners: dict[tuple[str | None, bool, str], list[str]] = {}
    for row in omissions:
        line = f"{described(row)}{' (See the warnings.)' if row['matters'] else ''}"
        owner = row["file"] or (f"records of {row['source']}" if row["source"] else "stock file")
        owners.setdefault((row["source"], bool(row["file"]), line), []).append(owner)
    console = plain_console()
    console.print("\nRead, and not used:", style="bold")
    headed = [(_heading(names), line) for (*_, line), names in owners.items()]
    order = list(dict.fromkeys(heading for heading, _ in headed))
    headed.sort(key=lambda each: order.index(each[0]))
    for heading, lines in groupby(headed, lambda each: each[0]):
        console.print(printable(f"  {heading}"))
        for _, line in lines:
            console.print(printable(f"    {line}"))


def _heading(names: Sequence[str]) -> str:
    names = list(dict.fromkeys(names))
    if len(names) > _MOST_FILES_NAMED:
        return f"each of {names[0]} and {len(names) - 1:,} other files"
    return names[0] if len(names) == 1 else f"each of {', '.join(names)}"
