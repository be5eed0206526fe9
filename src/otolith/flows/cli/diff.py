"""`otolith diff`."""

from typing import TYPE_CHECKING, Annotated

import typer

from otolith.flows.cli.options import DEFAULT_LAKE, AsJson, LakePath, RunName, Scheduler, Workers

if TYPE_CHECKING:
    from otolith.warehouse.history.bridge import Bridge, Step, Values

Replicates = Annotated[
    int | None,
    typer.Option(min=0, metavar="N", help="Refits at each step, in place of the runs' number."),
]


def diff(
    before: RunName,
    after: RunName,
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

    with dask_cluster(workers, scheduler) as cluster:
        from otolith.flows.history.diffing import bridge_of, read_pair
        from otolith.warehouse.lake import Lake

        pair = read_pair(Lake.at(lake), [before, after], replicates)
        with cluster.connected() as client:
            bridge = bridge_of(pair, client)
    (_print_as_json if as_json else _print_as_tables)(bridge)


def _print_as_json(bridge: "Bridge") -> None:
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
        }
    )


def _print_as_tables(bridge: "Bridge") -> None:
    from otolith.flows.cli.output import print_table
    from otolith.warehouse.history.bridge_words import caption, causes, signed
    from otolith.warehouse.history.headline import QUANTITIES
    from otolith.warehouse.report.words import listed, number

    if bridge.differences:
        print_table(["Kind", "What changed", "How"], bridge.differences)
    else:
        print("The two runs have the same files, settings and software.")
    names = bridge.quantities

    def levels(step: "Step") -> list[str]:
        return [f"Run {step.changes[0]}", *(number(step.values[name]) for name in names)]

    def changes(title: str, values: "Values") -> list[str]:
        return [title, *(signed(bridge, name, values[name]) for name in names)]

    steps = zip(bridge.steps, bridge.effects, strict=True)
    rows = [
        levels(bridge.first),
        *(changes(f"  {listed(step.changes, 3)}", effects) for step, effects in steps),
        levels(bridge.last),
        changes("Whole change", bridge.whole),
    ]
    print()
    print_table(["", *(QUANTITIES[name] for name in names)], rows, range(1, len(names) + 1))
    print("", *causes(bridge), caption(bridge), sep="\n")
