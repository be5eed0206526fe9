"""What a check is marked from, and what it gives."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal, NamedTuple

from otolith.assess.diagnostics.figures import Figures, rows_of
from otolith.assess.inference.fit import Fit
from otolith.assess.results import Results
from otolith.schemas.stock.diagnostics import Diagnostics, Scorecard

Mark = Literal["pass", "caution", "fail"]


@dataclass(frozen=True)
class Evidence:
    base: Fit
    tables: Results
    figures: Figures
    settings: Diagnostics
    limits: Scorecard

    def failed(self, analysis: str) -> list[str]:
        """The names of the refits that did not converge."""
        names = {row["member"]: row["name"] for row in rows_of(self.tables, "members", analysis)}
        fits = rows_of(self.tables, "fits", analysis)
        return [names[row["member"]] for row in fits if not row["converged"]]


class Verdict(NamedTuple):
    mark: Mark
    meaning: str
    rule: str
    subject: str | None = None
    value: float = math.nan


def mark_of(*, caution: bool, fail: bool) -> Mark:
    return "fail" if fail else "caution" if caution else "pass"


def known(figures: Mapping[str, float]) -> dict[str, float]:
    return {subject: value for subject, value in figures.items() if not math.isnan(value)}


def furthest_from_zero(figures: Mapping[str, float]) -> tuple[str, float]:
    return max(figures.items(), key=lambda pair: abs(pair[1]))


def listed(names: list[str], most: int = 3) -> str:
    """Such as "a, b and c", or "a, b, c and 2 more"."""
    *others, last = names if len(names) <= most else [*names[:most], f"{len(names) - most} more"]
    return f"{', '.join(others)} and {last}" if others else last


def failures(names: list[str]) -> str:
    """A sentence to add about refits that failed, if any did."""
    return f" No optimum was found for: {listed(names)}." if names else ""
