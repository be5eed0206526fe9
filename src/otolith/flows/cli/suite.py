"""`otolith export-suite`."""

from pathlib import Path
from typing import Annotated

import typer

from otolith.flows.progress import working_if_slow
from otolith.schemas.errors import InputError, suggest


def export_suite(
    source: Annotated[str, typer.Argument(metavar="SOURCE", help="As for ingest, such as tip.")],
    out: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write it here, and print nothing.")
    ] = None,
) -> None:
    """Give a source's Great Expectations suite, with which a provider can test a file.

    Example: otolith export-suite tip --out tip-suite.json
    """
    from otolith.schemas.sources import SOURCES

    if (name := source.lower().replace("-", "_")) not in SOURCES:
        names = [each.replace("_", "-") for each in SOURCES]
        raise InputError(f"There is no source {source!r}. {suggest(source.lower(), names)}")
    with working_if_slow("Loading Great Expectations"):
        from otolith.warehouse.report.files import write_whole
        from otolith.warehouse.validation.suites import suite_json

    text = suite_json(SOURCES[name], indent=2)
    if out is None:
        print(text)
    else:
        write_whole(f"{text}\n".encode(), out, "Name another file with --out.")
