"""The base fit's estimates, its fixed settings and the parts of its objective."""

from collections.abc import Iterator

from otolith.report.blocks import Block, Folded, Paragraph, ReportedRun, Table
from otolith.schemas import words
from otolith.warehouse.runs.stored_run import OF_BASE_FIT, Row


def blocks(reported: ReportedRun) -> Iterator[Block]:
    run, fit = reported.run, reported.status.fit
    estimates = run.rows(f"FROM results.parameters WHERE {OF_BASE_FIT} ORDER BY path, year_or_age")
    yield Paragraph(
        f"The base fit has {words.counted(len(estimates), 'parameter')}. It "
        f"{'converged' if fit['converged'] else 'did not converge'}, with an objective of "
        f"{words.number(fit['objective'], 7)} and a largest gradient of "
        f"{words.number(fit['max_gradient'], 2)}."
    )
    if single := [row for row in estimates if row["year_or_age"] is None]:
        yield _estimates("Estimates, by their path in the stock file.", single)
    if runs := [row for row in estimates if row["year_or_age"] is not None]:
        yield Folded("Estimates by year or age", [_estimates("By path, and year or age.", runs)])

    headings, weights = reported.status.estimated.weight_table()
    if weights:
        caption = "Weights that were tuned, until the spread of each one's residuals (SDNR) was 1."
        yield Table(caption, headings, weights, numeric=[2, 3])

    settings = run.rows(f"FROM results.settings WHERE {OF_BASE_FIT} ORDER BY path")
    rows = [(row["path"], f"{row['value']:g}") for row in settings if row["value"] is not None]
    table = Table("Numbers that were not estimated.", ["Setting", "Value"], rows, numeric=[1])
    yield Folded("Fixed settings", [table])

    terms = run.rows(f"FROM results.objective_terms WHERE {OF_BASE_FIT} ORDER BY term")
    rows = [(row["term"], words.number(row["value"], 5)) for row in terms]
    table = Table("Each term after its weight.", ["Term", "Value"], rows, numeric=[1])
    yield Folded("Parts of the objective", [table])


def _estimates(caption: str, estimates: list[Row]) -> Table:
    rows = [
        (
            row["path"] + ("" if row["year_or_age"] is None else f" {row['year_or_age']}"),
            words.number(row["estimate"], 4)
            + (" (on a bound)" if row["on_bound"] and row["estimate"] is not None else ""),
            words.number(row["standard_error"], 2),
            "" if row["lower"] is None else f"{row['lower']:.4g} to {row['upper']:.4g}",
        )
        for row in estimates
    ]
    headings = ["Parameter", "Estimate", "Standard error", "Bounds"]
    return Table(caption, headings, rows, numeric=[1, 2, 3])
