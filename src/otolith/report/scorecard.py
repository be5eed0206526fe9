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


class Diagnostic(NamedTuple):
    """A row of `results.scorecard`."""

    test: str
    mark: str
    meaning: str
    rule: str

    @property
    def title(self) -> str:
        return _TITLES.get(self.test, self.test.replace("_", " ").capitalize())


def scorecard_of(run: StoredRun) -> list[Diagnostic]:
    """The marked diagnostics of `run`, in their order. Empty if none were run."""
    rows = run.table("scorecard", order="position")
    return [Diagnostic._make(row[name] for name in Diagnostic._fields) for row in rows]


def tally(diagnostics: Sequence[Diagnostic]) -> str:
    """A sentence that counts the passes, cautions and failures among `diagnostics`."""
    counts = Counter(diagnostic.mark for diagnostic in diagnostics)
    marks = ", ".join(f"{counts[mark]} {mark}" for mark in ("pass", "caution", "fail"))
    return f"Of {words.counted(len(diagnostics), 'diagnostic')}: {marks}."


def trust(diagnostics: Sequence[Diagnostic]) -> Answer:
    """The scorecard for someone who will not read it."""
    question = "Can the model be trusted?"
    if not diagnostics:
        return Answer(question, "Not checked", "The fit converged, but no diagnostics were run.")
    failed, doubtful = (
        [diagnostic.title.lower() for diagnostic in diagnostics if diagnostic.mark == mark]
        for mark in ("fail", "caution")
    )
    evidence = [
        tally(diagnostics),
        f"It fails on {words.listed(failed, 3)}." if failed else "",
        "The scorecard says what each means." if failed or doubtful else "",
        "No diagnostic can show that the data are right." if not failed else "",
    ]
    answer = (
        "With care" if failed else "No diagnostic fails" if doubtful else "All diagnostics pass"
    )
    return Answer(question, answer, " ".join(filter(None, evidence)))
