"""A run's diagnostics, read from the lake."""

from collections import defaultdict

from otolith.schemas import words
from otolith.warehouse.runs.stored_run import Columns, Row, StoredRun, split

# By test, then by subject.
Figures = defaultdict[str, dict[str, float | None]]


def has_diagnostics(run: StoredRun) -> bool:
    return "scorecard" in run.table_names


def figures_of(run: StoredRun) -> Figures:
    figures: Figures = defaultdict(dict)
    for row in run.rows("FROM results.diagnostics WHERE run_id = $run_id ORDER BY test, subject"):
        figures[row["test"]][row["subject"]] = row["value"]
    return figures


def by_data_set(run: StoredRun, table: str, order: str = "year") -> dict[str, Columns]:
    """Indices come first."""
    rows = run.columns(
        f"""FROM results.{table} WHERE run_id = $run_id
        ORDER BY NOT starts_with(data_set, 'index.'), data_set, {order}"""
    )
    return {name: columns for (name,), columns in split(rows, "data_set").items()}


def members(run: StoredRun, analysis: str) -> list[Row]:
    """Each refit of an analysis with its name, fit and status."""
    return run.rows(
        """FROM results.members JOIN results.fits USING (run_id, analysis, member)
        LEFT JOIN results.reference_points USING (run_id, analysis, member)
        WHERE run_id = $run_id AND analysis = $analysis ORDER BY member""",
        analysis=analysis,
    )


def p_value(p: float | None) -> str:
    if p is None:
        return words.MISSING
    return "< 0.001" if p < 0.001 else f"{p:.3f}"


def decimals(value: float | None) -> str:
    return words.MISSING if value is None else f"{value:.2f}"


def change(share: float | None) -> str:
    return words.MISSING if share is None else f"{share:+.0%}"


def measure_of(data_set: str) -> str:
    """What a data set's yearly figure is, for an axis."""
    measures = {"age_composition": "Mean age (years)", "length_composition": "Mean length (mm)"}
    return measures.get(data_set.partition(".")[0], "Index")
