"""A run's scorecard, in the words that terminal and report share."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from otolith.report.advice import Answer
from otolith.schemas import words
from otolith.warehouse.runs.stored_run import StoredRun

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


def trust(checks: Sequence[Check]) -> Answer:
    """The scorecard for someone who will not read it."""
    question = "Can the model be trusted?"
    if not checks:
        return Answer(question, "Not checked", "The fit converged, but no diagnostics were run.")
    failed, doubtful = (
        [check.title.lower() for check in checks if check.mark == mark]
        for mark in ("fail", "caution")
    )
    evidence = [
        tally(checks),
        f"It fails on {words.listed(failed, 3)}." if failed else "",
        "The scorecard says what each means." if failed or doubtful else "",
        "No check can show that the data are right." if not failed else "",
    ]
    answer = "With care" if failed else "No check fails" if doubtful else "It passes every check"
    return Answer(question, answer, " ".join(filter(None, evidence)))
