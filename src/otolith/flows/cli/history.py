"""`otolith lineage`, `otolith reproduce` and `otolith label`."""

from contextlib import ExitStack, closing
from dataclasses import asdict
from typing import TYPE_CHECKING, Annotated

import typer

from otolith.flows.api import DEFAULT_LAKE
from otolith.flows.cli.options import (
    FAILED,
    AsJson,
    LakePath,
    RunName,
    Scheduler,
    Workers,
)
from otolith.flows.progress import messages, working_if_slow
from otolith.warehouse.startup import without_pandas

if TYPE_CHECKING:
    from otolith.flows.history.reproducing import Reproduction
    from otolith.warehouse.runs.lineage import Lineage

Tolerance = Annotated[
    float,
    typer.Option(min=0, metavar="X", help="A relative gap to allow, as on another processor."),
]


def lineage(run: RunName, lake: LakePath = DEFAULT_LAKE, as_json: AsJson = False) -> None:
    """Lead from a run's results to its inputs, rules, files and versions.

    Example: otolith lineage latest
    """
    with without_pandas(), working_if_slow("Reading the lake"):
        from otolith.flows.cli.output import print_json
        from otolith.warehouse.lake import lake_at
        from otolith.warehouse.runs.lineage import lineage_of

        found = lineage_of(lake_at(lake), run)
    if as_json:
        print_json(asdict(found))
    else:
        _print_lineage(found)


def _print_lineage(found: "Lineage") -> None:
    from otolith.flows.cli.output import print_table
    from otolith.flows.cli.unused import print_unused
    from otolith.schemas.words import number, span, unit

    run = found.run
    print(f"Run {run['run_id']} of {run['stock']} began at {run['started_at']:%Y-%m-%d %H:%M} UTC,")
    print(f"with seed {run['seed']} and {run['replicates']:,} replicates. Its results are in")
    print(", ".join(f"{row['table']} ({row['rows']:,})" for row in found.results))

    print(f"\nThey were fitted to these inputs, which `sql --at {run['snapshot']}` shows:")
    inputs = (
        [
            f"inputs.{row['table']}",
            " ".join(filter(None, [row["fleet"], row["kind"]])),
            span(row["first_year"], row["last_year"]) if row["first_year"] else "",
            f"{row['rows']:,}",
        ]
        for row in found.inputs
    )
    print_table(["Table", "Series", "Years", "Rows"], inputs, numeric=[3])

    if found.rules:
        print("\nThese rules made the catches. Totals are over all years:")
        rules = (
            [
                f"{row['fleet'] or row['sector']} {row['kind']}",
                row["rule"],
                number(row["change"]),
                number(row["total"]),
                unit(row["unit"]),
            ]
            for row in found.rules
        )
        print_table(["Series", "Rule", "Change", "Total", "Unit"], rules, numeric=[2, 3])

    print("\nThe records came from these files:")
    files = (
        [
            f"raw.{row['source']}",
            row["file"],
            f"{row['records']:,}",
            _met(row["validation"]),
            row["sha256"],
        ]
        for row in found.files
    )
    print_table(["Table", "File", "Records", "Expectations met", "SHA-256"], files, numeric=[2, 3])
    print("Great Expectations' suite and result for each are in raw.validations, and in --json.")
    print_unused(found.omissions)
    print(f"\nThe settings came from {run['stock_file']}, whose text is in results.runs.")
    versions = ", ".join(f"{name} {version}" for name, version in found.versions.items())
    print(f"It ran on {run['platform']} with {versions}.")


def _met(validation: dict[str, object] | None) -> str:
    return (
        f"{validation['successes']} of {validation['expectations']}" if validation else "not kept"
    )


def reproduce(
    run: RunName,
    tolerance: Tolerance = 0.0,
    workers: Workers = None,
    scheduler: Scheduler = None,
    lake: LakePath = DEFAULT_LAKE,
    as_json: AsJson = False,
) -> None:
    """Repeat a run from the lake alone, and fail if any result differs.

    Example: otolith reproduce latest
    """
    from otolith.flows.services.dask_cluster import dask_cluster
    from otolith.flows.services.dask_connection import DaskConnection

    with ExitStack() as stack:
        with working_if_slow("Waiting for Dask"):
            cluster = stack.enter_context(dask_cluster(workers, scheduler))
            from otolith.flows.cli.output import print_json
            from otolith.flows.history.reproducing import reproduce_run
            from otolith.warehouse.lake import lake_at

            dask = stack.enter_context(closing(DaskConnection(scheduler=cluster.address)))
        dask.connect()
        outcome = reproduce_run(lake_at(lake), run, dask, tolerance)
    if as_json:
        print_json({"reproduced": not outcome.differences, **asdict(outcome)})
    else:
        _print_reproduction(outcome, tolerance)
    if outcome.differences:
        raise typer.Exit(FAILED)


def _print_reproduction(outcome: "Reproduction", tolerance: float) -> None:
    if not outcome.differences:
        how = f"within {tolerance:g}" if tolerance else "exactly"
        print(
            f"Run {outcome.run_id} is reproduced: {outcome.rows:,} rows of {outcome.tables} tables "
            f"agree {how}."
        )
        return
    print(f"Run {outcome.run_id} is NOT reproduced.")
    for table, difference in outcome.differences.items():
        print(f"  {table} {difference}.")
    for package, (then, now) in outcome.other_versions.items():
        print(f"The run had {package} {then}, and this has {now or 'none'}.")
    print("Another processor or version rounds differently. To allow for that, give --tolerance.")


def label(
    run: RunName,
    label: Annotated[str, typer.Argument(metavar="LABEL", help="A word, such as accepted.")],
    note: Annotated[str | None, typer.Option(metavar="TEXT", help="Who said so, or why.")] = None,
    remove: Annotated[bool, typer.Option("--remove", help="Take the label off.")] = False,
    lake: LakePath = DEFAULT_LAKE,
) -> None:
    """Put a label on a run, by which other commands can then name it.

    Example: otolith label latest accepted --note "Review panel, May 2027"
    """
    with without_pandas(), working_if_slow("Writing to the lake"):
        from otolith.warehouse.lake import lake_at
        from otolith.warehouse.runs.labels import label_run

        run_id = label_run(lake_at(lake), run, label, note, is_set=not remove)
    messages.print(f"Run {run_id} is {'no longer' if remove else 'now'} labelled {label}.")
