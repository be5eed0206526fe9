"""The account of all that a file holds besides its records."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import groupby

from otolith.schemas.omissions import Omission, Part
from otolith.schemas.words import quoted

_ROWS_KEPT = 1_000
_RUNS_SHOWN = 10


@dataclass(frozen=True)
class Reason:
    """Why something is not used. It quotes no cell, since a cell may be confidential."""

    text: str
    matters: bool = False


@dataclass
class _Rows:
    count: int = 0
    first: list[int] = field(default_factory=list)

    def __str__(self) -> str:
        numbered = enumerate(sorted(self.first))
        runs = [[row for _, row in run] for _, run in groupby(numbered, lambda at: at[1] - at[0])]
        runs = runs[:_RUNS_SHOWN]
        listed = ", ".join(f"{run[0]}-{run[-1]}" if run[1:] else str(run[0]) for run in runs)
        more = self.count - sum(map(len, runs))
        return f"{_plural('row', self.count)} {listed}" + (f" and {more:,} more" if more else "")


def _plural(noun: str, count: int) -> str:
    return noun if count == 1 else f"{noun}s"


class Ledger:
    """Each step of reading enters here what it leaves out. Entries of one reason are joined."""

    def __init__(self) -> None:
        self._named: dict[tuple[Part, str, Reason], list[str]] = {}
        self._rows: dict[tuple[str | None, Reason], _Rows] = {}

    def sheets(self, noun: str, names: Iterable[str], reason: Reason) -> None:
        """Sheets of a workbook, or files of an archive."""
        self._name("sheet", noun, map(quoted, names), reason)

    def column(self, place: int, heading: str, reason: Reason) -> None:
        self._name("heading", "column", [quoted(heading) if heading else str(place + 1)], reason)

    def options(self, paths: Iterable[str], reason: Reason) -> None:
        self._name("setting", "option", paths, reason)

    def rows(self, rows: Sequence[int], reason: Reason) -> None:
        self._number(None, rows, reason)

    def values(self, heading: str, rows: Sequence[int], reason: Reason) -> None:
        self._number(heading, rows, reason)

    def omissions(self) -> tuple[Omission, ...]:
        """Those that matter come first."""
        found = [
            Omission(
                part,
                len(names),
                f"{_plural(noun, len(names))} {', '.join(dict.fromkeys(names))}",
                reason.text,
                reason.matters,
            )
            for (part, noun, reason), names in self._named.items()
        ]
        found += [
            Omission(
                "row" if heading is None else "value",
                rows.count,
                str(rows) if heading is None else f"column {quoted(heading)}, {rows}",
                reason.text,
                reason.matters,
            )
            for (heading, reason), rows in self._rows.items()
        ]
        return tuple(sorted(found, key=lambda omission: not omission.matters))

    def _name(self, part: Part, noun: str, names: Iterable[str], reason: Reason) -> None:
        for name in names:
            self._named.setdefault((part, noun, reason), []).append(name)

    def _number(self, heading: str | None, rows: Sequence[int], reason: Reason) -> None:
        if rows:
            entry = self._rows.setdefault((heading, reason), _Rows())
            entry.count += len(rows)
            entry.first += rows[: _ROWS_KEPT - len(entry.first)]
