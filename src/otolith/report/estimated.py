"""Estimated biology and indices, and the production model, as terminal and report sum them up."""

from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import groupby

from otolith.schemas import words
from otolith.warehouse.runs.stored_run import Row


@dataclass(frozen=True)
class Estimated:
    """What a run estimated besides its catch-at-age model. What it did not is empty."""

    biology: list[Row] = field(default_factory=list)
    """The rows of `results.estimates` that come from `life_history`."""
    indices: list[Row] = field(default_factory=list)
    """Those of `results.standardised_indices`."""
    weights: list[Row] = field(default_factory=list)
    """Those of `results.weights`."""
    production: Row | None = None
    """That of `results.production`."""
    production_intervals: dict[str, tuple[float, float]] = field(default_factory=dict)
    """By quantity. Empty without a bootstrap."""
    warnings: list[str] = field(default_factory=list)
    """About the biology and the indices."""
    production_warnings: list[str] = field(default_factory=list)

    def biology_table(self) -> list[tuple[str, str, str, str]]:
        """The step, parameter, estimate and interval."""
        rows = []
        for (step, part), own in groupby(self.biology, lambda row: (row["step"], row["part"])):
            title = step_title(step) + (f", {part}" if part else "")
            for place, row in enumerate(own):
                numbers = words.number(row["estimate"], 4), interval(row["lower"], row["upper"], 4)
                rows.append(("" if place else title, row["parameter"], *numbers))
        return rows

    def weight_table(self) -> tuple[list[str], list[tuple[str, str, str, str]]]:
        """Headings and rows."""
        return ["Data set", "Tuned", "To", "SDNR"], [
            (
                row["data_set"],
                row["path"].rpartition(".")[2],
                words.number(row["value"]),
                words.number(row["sdnr"]),
            )
            for row in self.weights
        ]

    def index_sentences(self) -> list[str]:
        """A sentence on each standardised or merged index: its trips, years and CVs."""
        sentences = []
        for name, own in groupby(self.indices, lambda row: row["fleet"]):
            years = list(own)
            trips = sum(year["trips"] or 0 for year in years)
            made = f"standardised from {words.counted(trips, 'trip')}" if trips else "merged"
            span = words.span(years[0]["year"], years[-1]["year"])
            cvs = [year["cv"] for year in years]
            sentences.append(
                f"The index {name} was {made}: {words.counted(len(years), 'year')} in {span}, "
                f"with CVs of {interval(min(cvs), max(cvs), 2)}."
            )
        return sentences

    def cross_check(self, last_year: int) -> str:
        """A sentence on the production model's status and MSY, with data to `last_year`."""
        fit = self.production or {}
        if not fit.get("converged"):
            return "The production model, a cross-check, did not converge."

        def ratio(quantity: str) -> str:
            ends = map(words.ratio, self.production_intervals.get(quantity, ()))
            return f"{words.ratio(fit[quantity])} ({' to '.join(ends)})".removesuffix(" ()")

        return (
            f"The production model, a cross-check, puts B / Bmsy at {ratio('b_over_bmsy')} in "
            f"{last_year + 1}, F / Fmsy at {ratio('f_over_fmsy')} in {last_year}, and MSY at "
            f"{words.number(fit['msy'])} {words.unit(fit['unit'])}."
        )


def estimated_of(rows_of: Callable[[str], list[Row]]) -> Estimated:
    """Gather a run's estimated biology, indices, weights and production model.

    `rows_of` gives a result table's rows by its name, in the order in which they were made.
    """
    doubts = [f"{row['step']}: {row['message']}" for row in rows_of("estimation_warnings")]
    return Estimated(
        biology=[row for row in rows_of("estimates") if row["step"].startswith("life_history.")],
        indices=rows_of("standardised_indices"),
        weights=rows_of("weights"),
        production=next(iter(rows_of("production")), None),
        production_intervals={
            row["quantity"]: (row["lower"], row["upper"])
            for row in rows_of("production_estimates")
            if row["lower"] is not None
        },
        warnings=[doubt for doubt in doubts if not doubt.startswith("production")],
        production_warnings=[doubt for doubt in doubts if doubt.startswith("production")],
    )


def step_title(step: str) -> str:
    """Such as `Female maturity` for `life_history.female_maturity`."""
    kind, _, name = step.removeprefix("life_history.").partition(".")
    if kind == "conversions":
        return f"Conversion {int(name) + 1}"
    if kind == "length_weight":
        return "Weight at length"
    return f"Growth of {name}" if name else kind.replace("_", " ").capitalize()


def interval(lower: float | None, upper: float | None, digits: int = 3) -> str:
    if lower is None or upper is None:
        return ""
    return f"{words.number(lower, digits)} to {words.number(upper, digits)}"
