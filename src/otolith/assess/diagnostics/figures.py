"""The single figures that the diagnostics give, as `results.diagnostics` holds them."""

import math
from collections import defaultdict
from collections.abc import Mapping
from typing import Any

from otolith.assess.results import Results
from otolith.schemas import results

# By test, then by subject. A figure that cannot be had is NaN.
Figures = Mapping[str, Mapping[str, float]]


def figure_tables(figures: Figures) -> Results:
    """The figures as rows of `results.diagnostics`. One that cannot be had is null."""
    rows = [
        {"test": test, "subject": subject, "value": float(value) if math.isfinite(value) else None}
        for test, by_subject in figures.items()
        for subject, value in by_subject.items()
    ]
    return {"diagnostics": results.DIAGNOSTICS.from_rows(rows)}


def subject_tables(subject: str, **by_test: float) -> Results:
    """The figures of one subject."""
    return figure_tables({test: {subject: value} for test, value in by_test.items()})


def read_figures(tables: Results) -> Figures:
    """A test that was not made has no subjects."""
    figures: defaultdict[str, dict[str, float]] = defaultdict(dict)
    for row in rows_of(tables, "diagnostics"):
        figures[row["test"]][row["subject"]] = math.nan if row["value"] is None else row["value"]
    return figures


def rows_of(tables: Results, name: str, analysis: str | None = None) -> list[dict[str, Any]]:
    """A table's rows, or those of one analysis. A table that is absent has none."""
    if name not in tables:
        return []
    table = tables[name]
    if analysis is not None:
        table = table.filter([one == analysis for one in table["analysis"].to_pylist()])
    return list(table.to_pylist())
