"""Whether the search finds the same answer again: from other starts, and from simulated data."""

from collections.abc import Iterator, Sequence

import numpy as np

from otolith.report.blocks import Block, Figure, ReportedRun, Table
from otolith.report.drawing import BLUE, GREY, INK, RED, add_legend, new_axes
from otolith.report.sections.diagnostics.queries import (
    change,
    figures_of,
    has_diagnostics,
    members,
)
from otolith.schemas import words
from otolith.warehouse.runs.stored_run import Row

_MOST_PAIRS = 20


def blocks(reported: ReportedRun) -> Iterator[Block]:
    run = reported.run
    if not has_diagnostics(run):
        return
    if starts := members(run, "jitter"):
        yield _jitter(reported.status.fit["objective"], starts)
    if replicates := [one for one in members(run, "self_test") if one["kept"]]:
        yield _self_test(reported, replicates)
    if pairs := run.rows(
        "FROM results.correlations WHERE run_id = $run_id ORDER BY abs(correlation) DESC, parameter"
    ):
        yield Table(
            f"{words.counted(len(pairs), 'pair')} of highly correlated estimates, closest first."
            + " The rest are in results.correlations." * (len(pairs) > _MOST_PAIRS),
            ["Parameter", "Other parameter", "Correlation"],
            [
                [pair["parameter"], pair["other_parameter"], f"{pair['correlation']:.3f}"]
                for pair in pairs[:_MOST_PAIRS]
            ],
            numeric=[2],
        )


def _jitter(base_objective: float, starts: Sequence[Row]) -> Figure:
    ended = [one for one in starts if one["converged"]]
    rises = np.array([one["objective"] - base_objective for one in ended])
    axes = new_axes("Start", "Objective less the base fit's")
    axes.axhline(0, color=INK, linewidth=0.8)
    axes.plot([one["member"] for one in ended], rises, "o", color=BLUE, markersize=5)
    lowest, highest = rises.min(initial=-1), rises.max(initial=1)
    margin = 0.08 * (highest - lowest)
    axes.set(xlim=(0.5, len(starts) + 0.5), ylim=(lowest - margin, highest + margin))
    converged = f"{len(ended)} of {words.counted(len(starts), 'jittered start')} converged."
    return Figure(
        axes,
        f"{converged} One on the line found the base fit, and one below it a better optimum.",
        f"{converged} Their objectives lie from {rises.min(initial=0):.2f} to "
        f"{rises.max(initial=0):.2f} above the base fit's.",
    )


def _self_test(reported: ReportedRun, replicates: Sequence[Row]) -> Figure:
    status, bias = reported.status, figures_of(reported.run)["self_test_bias"]
    labels = {
        "ssb_current": f"SSB {status.last_year}",
        "f_current": "Current F",
        "ssb_over_msst": "SSB / MSST",
        "f_over_reference": f"F / F{status.reference}",
    }
    axes = new_axes("", "Error (%)")
    axes.axhline(0, color=GREY, linewidth=0.8)
    apart = np.linspace(-0.22, 0.22, len(replicates))
    for place, name in enumerate(labels):
        estimates = np.array([one[name] for one in replicates], float)
        errors = 100 * (estimates / (status.values[name] or np.nan) - 1)
        (dots,) = axes.plot(
            place + apart, errors, "o", color=BLUE, alpha=0.5, mew=0, label="Refits"
        )
        median = [100 * np.array(bias[name], float)] * 2
        (bar,) = axes.plot([place - 0.32, place + 0.32], median, color=RED, label="Median")
    axes.set_xticks(range(len(labels)), labels.values())
    add_legend(axes, [dots, bar])
    medians = words.listed([f"{change(bias[name])} in {label}" for name, label in labels.items()])
    return Figure(
        axes,
        f"Self-test on {words.counted(len(replicates), 'data set')} simulated from the base fit, "
        "which is their truth.",
        f"Errors of the self-test. Their medians are {medians}.",
    )
