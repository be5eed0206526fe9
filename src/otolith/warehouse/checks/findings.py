"""What the checks found, in words: one finding for all the years of a check and subject."""

import json
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from otolith.schemas.words import counted, printable, quoted, spans_of

# A warning about more years than this is about the whole series.
_MOST_LISTED = 6


def described(omission: Mapping[str, Any]) -> str:
    """An `omission`, which is a row of the table of omissions, as a sentence or two."""
    amount = counted(omission["count"], omission["part"])
    return f"{amount} not used ({omission['place']}). {omission['reason']}"


@dataclass(frozen=True)
class Finding:
    check: str
    subject: str
    years: tuple[int, ...]
    message: str
    """That of the year with the highest score."""
    reason: str | None

    @property
    def spans(self) -> str:
        return spans_of(self.years)

    @property
    def acknowledgement(self) -> str:
        """The entry of `acknowledged` that accepts it, once it has a reason."""
        years = f"years: {list(self.years)}, " if 0 < len(self.years) <= _MOST_LISTED else ""
        subject = json.dumps(self.subject, ensure_ascii=False)
        return f"{{check: {self.check}, subject: {subject}, {years}reason: }}"

    def __str__(self) -> str:
        years = f", {self.spans}" if self.years else ""
        return f"{self.check} in {quoted(self.subject)}{years}: {printable(self.message)}"


def findings_of(rows: Iterable[Mapping[str, Any]]) -> list[Finding]:
    """Group `rows` of the table of warnings by check, subject and acknowledgement, in order."""
    grouped: dict[tuple[str, str, str], list[Mapping[str, Any]]] = {}
    for row in rows:
        key = row["check_name"], row["subject"], row.get("reason") or ""
        grouped.setdefault(key, []).append(row)
    return [
        Finding(
            check,
            subject,
            tuple(sorted({row["year"] for row in found} - {None})),
            max(found, key=lambda row: (row["score"], -(row["year"] or 0)))["message"],
            reason or None,
        )
        for (check, subject, reason), found in sorted(grouped.items())
    ]


def open_warnings(rows: Iterable[Mapping[str, Any]]) -> list[str]:
    """A message for each finding in `rows` of warnings that is not acknowledged.

    The last message also says how to acknowledge it in the stock file.
    """
    found = [finding for finding in findings_of(rows) if finding.reason is None]
    warnings = [str(finding) for finding in found]
    if found:
        warnings[-1] += (
            " If the data are right, list the warning with your reason under `acknowledged` in "
            f"the stock file: - {found[-1].acknowledgement}"
        )
    return warnings
