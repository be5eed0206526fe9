"""A fit's or a run's result, for the terminal and as JSON."""

from collections.abc import Sequence

import typer

from otolith.flows.cli.estimates import estimates_as_object, print_cross_check, print_estimates
from otolith.flows.cli.options import FAILED
from otolith.flows.cli.output import print_json, print_table
from otolith.flows.progress import plain_console, warn
from otolith.report.advice import Advice
from otolith.report.scorecard import Diagnostic, tally
from otolith.report.status import INTERVAL, StockStatus
from otolith.schemas import words


def conclude(
    status: StockStatus,
    cautions: Sequence[str],
    as_json: bool,
    scorecard: Sequence[Diagnostic] = (),
    **facts: str,
) -> None:
    """Print the result, and exit with a failure if the base fit did not converge."""
    if as_json:
        marks = {"scorecard": [one._asdict() for one in scorecard]} if scorecard else {}
        print_json(facts | _as_object(status, cautions) | marks)
    else:
        print_estimates(status.estimated)
        _print_status(status)
        _print_advice(status)
        print_cross_check(status)
        _print_scorecard(scorecard)
    for caution in cautions:
        warn(caution)
    if not as_json:
        for name, value in facts.items():
            print(f"{name.removesuffix('_id').capitalize()}: {value}", flush=True)
    if not status.fit["converged"]:
        raise typer.Exit(FAILED)


def _as_object(status: StockStatus, cautions: Sequence[str]) -> dict[str, object]:
    values = dict(status.values)
    units = {name: values.pop(f"{name}_unit") for name in ("ssb", "biomass", "catch")}
    fit = {name: status.fit[name] for name in ("converged", "objective", "max_gradient")}
    uncertainty = {
        "replicates_kept": status.chances.replicates,
        "probability_overfished": status.chances.overfished,
        "probability_overfishing": status.chances.overfishing,
        "intervals_90": {name: ends for name, ends in status.intervals.items() if name in values},
    }
    tables = {
        "status_probabilities": list(status.probabilities.values()),
        "ensemble_drivers": status.drivers,
        "advice": status.advice.rows,
        "scenarios": list(status.advice.scenarios.values()),
    }
    return {
        "stock": status.stock,
        **fit,
        **values,
        "units": units,
        **(uncertainty if status.intervals else {}),
        **{name: rows for name, rows in tables.items() if rows},
        **estimates_as_object(status.estimated),
        "undetermined": list(status.undetermined),
        "warnings": list(cautions),
    }


def _print_status(status: StockStatus) -> None:
    console, fit = plain_console(), status.fit
    console.print(
        f"{status.stock}: the fit {'converged' if fit['converged'] else 'did not converge'} "
        f"(objective {words.number(fit['objective'], 7)}, "
        f"largest gradient {words.number(fit['max_gradient'], 2)}).",
        style="bold",
    )
    if not fit["converged"]:
        return
    for verdict in status.verdicts():
        console.print(f"\n{verdict.question} {verdict.answer}.", style="bold")
        console.print(verdict.evidence, soft_wrap=False)
    console.print()
    if status.intervals:
        print_table(["", "Estimate", INTERVAL, "Unit"], status.quantities(), numeric=[1, 2])
        console.print(f"{status.interval_source} {status.main_drivers()}".strip(), soft_wrap=False)
    else:
        rows = [(name, estimate, unit) for name, estimate, _, unit in status.quantities()]
        print_table(["", "Estimate", "Unit"], rows, numeric=[1])
    console.print()


def _print_advice(status: StockStatus) -> None:
    console, advice = plain_console(), status.advice
    for answer in status.catch_answers():
        console.print(f"{answer.question} {answer.answer}.", style="bold")
        console.print(f"{answer.evidence}\n", soft_wrap=False)
    if status.has_advice:
        headings, rows = advice.table()
        print_table(headings, rows, numeric=range(len(headings)))
        console.print(f"{advice.caption}\n", soft_wrap=False)
    if not status.undetermined:
        _print_own_scenarios(advice)


def _print_own_scenarios(advice: Advice) -> None:
    first = [advice.of(name)[0] for name in advice.own if advice.of(name)]
    if not first:
        return
    rows = [
        (row["scenario"], advice.rule(row["scenario"]), words.number(row["landings"]))
        for row in first
    ]
    print_table(["Scenario", "Rule", "Landings"], rows, numeric=[2])
    plain_console().print(f"Landings are of {first[0]['year']}, in {advice.unit}.\n")


def _print_scorecard(diagnostics: Sequence[Diagnostic]) -> None:
    """Those that fail are spelt out. The report has the rest."""
    if not diagnostics:
        return
    console = plain_console()
    console.print(tally(diagnostics), style="bold")
    for one in diagnostics:
        if one.mark == "fail":
            console.print(f"Fail, {one.title.lower()}: {one.meaning}", soft_wrap=False)
    if doubtful := [one.title.lower() for one in diagnostics if one.mark == "caution"]:
        console.print(f"Caution: {words.listed(doubtful, len(doubtful))}.", soft_wrap=False)
    console.print()
