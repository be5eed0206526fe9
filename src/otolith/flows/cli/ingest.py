"""`otolith ingest`."""

from typing import Annotated

import typer

from otolith.flows.api import DEFAULT_LAKE
from otolith.flows.cli.options import LakePath
from otolith.flows.progress import messages, warn, working


def ingest(
    source: Annotated[
        str,
        typer.Argument(
            metavar="SOURCE",
            help="The kind of file: als, foss, logbook, tip, mrip-trip, mrip-catch, mrip-size, "
            "mrip-estimates, mrip-query, genrec, headboat, survey, or any other key of a stock's "
            "`data`.",
        ),
    ],
    files: Annotated[list[str], typer.Argument(metavar="FILE...", help="One delivery's files.")],
    options: Annotated[
        str | None,
        typer.Option(metavar="FILE", help="YAML that says how to read them: columns, codes..."),
    ] = None,
    calibration: Annotated[
        str | None, typer.Option(metavar="NAME", help="That of MRIP's files. FES by default.")
    ] = None,
    stock: Annotated[
        str | None, typer.Option(metavar="NAME", help="The stock that a summary table is for.")
    ] = None,
    replace_all: Annotated[
        bool, typer.Option("--replace-all", help="Replace all earlier deliveries of the source.")
    ] = False,
    lake: LakePath = DEFAULT_LAKE,
) -> None:
    """Validate a provider's files and store them, in place of what they cover.

    Example: otolith ingest mrip-catch catch_2018*.csv
    """
    with working("Validating the data"):
        from otolith.warehouse.checks import check_deliveries
        from otolith.warehouse.intake.incoming import (
            incoming,
            naming_the_options_file,
            source_named,
        )
        from otolith.warehouse.lake import ingest_deliveries, known_deliveries, lake_at

        place = lake_at(lake)
        deliveries = incoming(source_named(source, stock), files, options, calibration)
        with naming_the_options_file("a YAML file named by --options"):
            passed = check_deliveries(deliveries, already_valid=known_deliveries(place))
    with working("Loading the lake"):
        outcome = ingest_deliveries(place, deliveries, stock, replace_all, passed)

    from otolith.flows.cli.output import print_table
    from otolith.flows.cli.unused import print_unused
    from otolith.warehouse.inputs.checks.unused import omissions_of, unread_warnings

    rows = [
        (one.file, f"{one.records.count:,}" if one in outcome.added else "already there")
        for one in deliveries
    ]
    print_table(["File", "Records"], rows, numeric=[1])
    print(f"\nThey are in raw.{deliveries[0].source.name}, at snapshot {outcome.snapshot}.")
    if outcome.replaced_records:
        print(
            f"Earlier records replaced: {outcome.replaced_records:,}. "
            f"`otolith sql --at {outcome.snapshot - 1}` still reads them."
        )
    if changed := outcome.revisions.num_rows:
        messages.print(f"Yearly totals that changed: {changed:,}. They are in raw.revisions.")
    unread = [row for one in outcome.added for row in omissions_of(one)]
    print_unused(unread)
    for warning in (*unread_warnings(unread), *outcome.warnings()):
        warn(warning)
