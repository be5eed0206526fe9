"""`otolith export-suite`."""

from pathlib import Path
from typing import Annotated

import typer

from otolith.flows.progress import working_if_slow


def export_suite(
    source: Annotated[str, typer.Argument(metavar="SOURCE", help="As for ingest, such as tip.")],
    out: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write it here, and print nothing.")
    ] = None,
) -> None:
    """Give a source's Great Expectations suite, with which a provider can test a file.

    Example: otolith export-suite tip --out tip-suite.json
    """
    from otolith.warehouse.intake.incoming import any_source_named

    declared = any_source_named(source)
    with working_if_slow("Loading Great Expectations"):
        from otolith.report.files import write_whole
        from otolith.warehouse.checks.suites import suite_json

    text = suite_json(declared, indent=2)
    if out is None:
        print(text)
    else:
        write_whole(f"{text}\n".encode(), out, "Name another file with --out.")
