"""A run's scorecard, in the words that terminal and report share."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from otolith.warehouse.report import words
from otolith.warehouse.report.stored_run import StoredRun

_TITLES = {
    "self_test": "Self-test",
    "age_structured_production": "Age-structured production model",
}


class Check(NamedTuple):
    """A row of `results.scorecard`."""

    test: str
    mark: str
    meaning: str
    rule: str

    @property
    def title(self) -> str:
        return _TITLES.get(self.test, self.test.replace("_", " ").capitalize())


def scorecard_of(run: StoredRun) -> list[Check]:
    rows = run.table("scorecard", order="position")
    return [Check._make(row[name] for name in Check._fields) for row in rows]


def tally(checks: Sequence[Check]) -> str:
    counts = Counter(check.mark for check in checks)
    marks = ", ".join(f"{counts[mark]} {mark}" for mark in ("pass", "caution", "fail"))
    return f"Of {words.counted(len(checks), 'check')} of the model: {marks}."
