"""What a diagnostic is marked from, and what it gives."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal, NamedTuple

from otolith.assess.diagnostics.figures import Figures, rows_of
from otolith.assess.inference.fit import Fit
from otolith.assess.results import Results
from otolith.schemas import words
from otolith.schemas.stock.diagnostics import Diagnostics, Scorecard

Mark = Literal["pass", "caution", "fail"]


@dataclass(frozen=True)
class Evidence:
    """The base fit, all the diagnostics' results, and the limits to judge them by."""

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
    """A row of the scorecard. `subject` and `value` are those of the worst case."""

    mark: Mark
    meaning: str
    rule: str
    subject: str | None = None
    value: float = math.nan


def mark_of(*, caution: bool, fail: bool) -> Mark:
    """The worst mark that applies."""
    return "fail" if fail else "caution" if caution else "pass"


def known(figures: Mapping[str, float]) -> dict[str, float]:
    """The figures that are not NaN."""
    return {subject: value for subject, value in figures.items() if not math.isnan(value)}


def furthest_from_zero(figures: Mapping[str, float]) -> tuple[str, float]:
    """The subject with the largest figure of either sign, and that figure."""
    return max(figures.items(), key=lambda pair: abs(pair[1]))


def listed(names: list[str], most: int = 3) -> str:
    """Shorter than most lists, since a verdict has one line."""
    return words.listed(names, most)


def failures(names: list[str]) -> str:
    """A sentence to add about refits that failed, if any did."""
    return f" No optimum was found for: {listed(names)}." if names else ""
