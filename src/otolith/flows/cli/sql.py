"""`otolith sql`."""

import sys
from pathlib import Path
from typing import Annotated, Literal

import typer

from otolith.flows.api import DEFAULT_LAKE
from otolith.flows.cli.options import LakePath
from otolith.flows.progress import working_if_slow
from otolith.schemas.errors import InputError
from otolith.warehouse.startup import without_pandas


def sql(
    query: Annotated[str, typer.Argument(metavar="QUERY", help="One query, in DuckDB's SQL.")],
    form: Annotated[
        Literal["table", "csv", "json", "parquet"],
        typer.Option("--format", case_sensitive=False, help="How to give the rows."),
    ] = "table",
    at: Annotated[
        int | None, typer.Option(metavar="SNAPSHOT", help="Read the lake as it was then.")
    ] = None,
    out: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write to this new file instead.")
    ] = None,
    lake: LakePath = DEFAULT_LAKE,
) -> None:
    """Query the lake. It cannot be changed from here.

    Example: otolith sql "SELECT run_id, stock, seed FROM results.runs" --format csv
    """
    if out and form == "table":
        raise InputError("With --out, give --format csv, json or parquet.")
    if form == "parquet" and not out and sys.stdout.isatty():
        raise InputError("Parquet is not text. Add --out FILE.")
    with without_pandas():
        from otolith.flows.cli import formats
        from otolith.warehouse import lake as lakes

        with (
            working_if_slow("Querying the lake"),
            lakes.querying(lakes.lake_at(lake), at) as reader,
        ):
            rows = reader.query(query, as_text=formats.kinds_given_as_text(form))
        if form == "table":
            formats.show(rows)
            return
        with working_if_slow("Writing the rows"), formats.destination(out) as file:
            formats.WRITERS[form](rows, file)
