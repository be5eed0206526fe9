"""`otolith diff`."""

from contextlib import ExitStack, closing
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from otolith.flows.api import DEFAULT_LAKE
from otolith.flows.cli.options import (
    AsJson,
    LakePath,
    PagePath,
    RunName,
    Scheduler,
    Workers,
    check_page_path,
)
from otolith.flows.progress import working_if_slow

if TYPE_CHECKING:
    from otolith.report.comparison.bridge import Bridge, Step

Replicates = Annotated[
    int | None,
    typer.Option(min=0, metavar="N", help="Refits at each step, in place of the runs' number."),
]


def diff(
    before: RunName,
    after: RunName,
    out: PagePath = None,
    replicates: Replicates = None,
    workers: Workers = None,
    scheduler: Scheduler = None,
    lake: LakePath = DEFAULT_LAKE,
    as_json: AsJson = False,
) -> None:
    """List what changed between two runs, and what each change did to status and advice.

    Example: otolith diff gag:accepted gag:latest
    """
    from otolith.flows.services.dask_cluster import dask_cluster
    from otolith.flows.services.dask_connection import DaskConnection

    check_page_path(out)
    with ExitStack() as stack:
        with working_if_slow("Starting"):
            cluster = stack.enter_context(dask_cluster(workers, scheduler))
            from otolith.flows.history.diffing import bridge_of, read_pair
            from otolith.warehouse.lake import lake_at

        place = lake_at(lake)
        pair = read_pair(place, [before, after], replicates)
        with working_if_slow("Waiting for Dask"):
            dask = stack.enter_context(closing(DaskConnection(scheduler=cluster.address)))
        dask.connect()
        bridge = bridge_of(pair, dask)
    page = out or place.reports_folder / f"{pair.run_ids[0]}-to-{pair.run_ids[1]}.html"
    with working_if_slow("Writing the page"):
        from otolith.flows.reporting import confidential_in
        from otolith.report.comparison.bridge_page import write_bridge_page

        write_bridge_page(bridge, pair.stock_names, page, confidential_in(place, pair.run_ids))
    (_print_as_json if as_json else _print_as_tables)(bridge, page)


def _print_as_json(bridge: "Bridge", page: Path) -> None:
    from otolith.flows.cli.output import print_json

    def point(step: "Step") -> dict[str, object]:
        outcome = step.outcome
        return {
            "converged": outcome is not None,
            "values": step.values,
            "catch_unit": outcome and outcome.catch_unit,
            "advice_year": outcome and outcome.advice_year,
        }

    steps = zip(bridge.steps, bridge.effects, strict=True)
    print_json(
        {
            "before": {"run_id": bridge.first.changes[0], **point(bridge.first)},
            "after": {"run_id": bridge.last.changes[0], **point(bridge.last)},
            "changes": [one._asdict() for one in bridge.differences],
            "steps": [{"changes": one.changes, **point(one), "effects": by} for one, by in steps],
            "report": str(page),
        }
    )


def _print_as_tables(bridge: "Bridge", page: Path) -> None:
    from otolith.flows.cli.output import print_table
    from otolith.report.comparison.bridge_words import NO_DIFFERENCE, caption, causes, table

    if bridge.differences:
        print_table(["Kind", "What changed", "How"], bridge.differences)
    else:
        print(NO_DIFFERENCE)
    print()
    headings, rows = table(bridge)
    print_table(headings, rows, range(1, len(headings)))
    print("", *causes(bridge), caption(bridge), f"Report: {page}", sep="\n")
