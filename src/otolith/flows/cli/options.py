"""The arguments, options and exit statuses that commands share."""

from typing import Annotated

import typer

FAILED, MISTAKE, INTERRUPTED = 1, 2, 130
DEFAULT_LAKE = "lake"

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
        "--lake", envvar="OTOLITH_LAKE", metavar="LAKE", help="The lake's folder or its address."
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
        envvar="OTOLITH_SCHEDULER", metavar="ADDRESS", help="Refit on this Dask cluster instead."
    ),
]
