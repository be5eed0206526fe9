"""Estimated biology, indices and weights, and a cross-check, for the terminal and as JSON."""

from otolith.flows.cli.output import print_table
from otolith.flows.progress import plain_console
from otolith.report.estimated import Estimated
from otolith.report.status import INTERVAL, StockStatus


def print_estimates(estimated: Estimated) -> None:
    console = plain_console()
    if rows := estimated.biology_table():
        print_table(["Biology", "Parameter", "Estimate", INTERVAL], rows, numeric=[2, 3])
        console.print()
    headings, weights = estimated.weight_table()
    if weights:
        print_table(headings, weights, numeric=[2, 3])
        console.print()
    if sentences := estimated.index_sentences():
        console.print("\n".join(sentences) + "\n", soft_wrap=False)


def print_cross_check(status: StockStatus) -> None:
    """Its warnings stay with it, since they have no bearing on the stock's status."""
    if (estimated := status.estimated).production and status.has_ages:
        doubts = [doubt.partition(": ")[2] for doubt in estimated.production_warnings]
        text = " ".join([estimated.cross_check(status.last_year), *doubts])
        plain_console().print(f"{text}\n", soft_wrap=False)


def estimates_as_object(estimated: Estimated) -> dict[str, object]:
    production = estimated.production and estimated.production | {
        "intervals_90": estimated.production_intervals,
        "warnings": estimated.production_warnings,
    }
    parts = {
        "estimates": estimated.biology,
        "standardised_indices": estimated.indices,
        "weights": estimated.weights,
        "production": production,
    }
    return {name: part for name, part in parts.items() if part}
