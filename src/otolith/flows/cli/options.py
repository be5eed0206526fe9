"""The arguments, options and exit statuses that commands share."""

from pathlib import Path
from typing import Annotated

import typer

from otolith.flows.api import LAKE_VARIABLE, SCHEDULER_VARIABLE
from otolith.schemas.errors import InputError

FAILED, MISTAKE, INTERRUPTED = 1, 2, 130

StockPath = Annotated[
    str, typer.Argument(metavar="STOCK", help="A stock's folder, or its stock.yaml.")
]
RunName = Annotated[
    str,
    typer.Argument(
        metavar="RUN", help="A run's id or its start, 'latest', a label, or STOCK:latest."
    ),
]
LakePath = Annotated[
    str,
    typer.Option(
        "--lake", envvar=LAKE_VARIABLE, metavar="LAKE", help="The lake's folder or its address."
    ),
]
AsJson = Annotated[bool, typer.Option("--json", help="Print the result as JSON.")]
Workers = Annotated[
    int | None,
    typer.Option(min=1, metavar="N", help="Worker processes. By default one a core, up to 8."),
]
Scheduler = Annotated[
    str | None,
    typer.Option(
        envvar=SCHEDULER_VARIABLE, metavar="ADDRESS", help="Refit on this Dask cluster instead."
    ),
]
PagePath = Annotated[
    Path | None,
    typer.Option("--out", metavar="FILE", help="An .html file. By default, in the lake's reports."),
]


def check_page_path(path: Path | None) -> None:
    if path and path.suffix.lower() not in {".html", ".htm"}:
        raise InputError(f"--out {path}: The report is a web page. Name a file that ends in .html.")
