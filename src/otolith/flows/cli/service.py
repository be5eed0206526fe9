"""`otolith refresh` and `otolith serve`."""

from contextlib import ExitStack
from pathlib import Path
from typing import Annotated

import typer

from otolith.flows.api import DEFAULT_LAKE
from otolith.flows.cli.options import MISTAKE, AsJson, LakePath, Scheduler, Workers
from otolith.flows.progress import messages, working
from otolith.schemas.errors import InputError

Inbox = Annotated[
    Path,
    typer.Option(envvar="OTOLITH_INBOX", metavar="DIR", help="Has a folder for each source."),
]
Stocks = Annotated[
    Path,
    typer.Option(envvar="OTOLITH_STOCKS", metavar="DIR", help="Has a folder for each stock."),
]
Cron = Annotated[
    str,
    typer.Option(envvar="OTOLITH_CRON", metavar="SCHEDULE", help="When to refresh, in UTC."),
]


def refresh(
    inbox: Inbox = Path("inbox"),
    stocks: Stocks = Path("stocks"),
    workers: Workers = None,
    scheduler: Scheduler = None,
    lake: LakePath = DEFAULT_LAKE,
    as_json: AsJson = False,
) -> None:
    """Load what is new in the inbox, and assess the stocks whose inputs have changed.

    Example: otolith refresh --inbox deliveries --stocks stocks
    """
    from otolith.flows.cli.output import print_json
    from otolith.flows.services.prefect_server import prefect_server
    from otolith.flows.serving.centre import Centre

    with ExitStack() as stack:
        with working("Starting Prefect"):
            server = stack.enter_context(prefect_server())
            centre = Centre.checked(inbox, stocks, lake, workers, scheduler)
            from otolith.flows.serving import refreshing

            stack.enter_context(server.connected())
        outcomes = refreshing.refresh(centre)
    if as_json:
        print_json([outcome._asdict() for outcome in outcomes])
    else:
        lines = [f"{one.subject}: {one.result}. {one.detail}".rstrip() for one in outcomes]
        print("\n".join(lines) or f"There is nothing in {centre.inbox} or {centre.stocks}.")
    if any(outcome.result == "failed" for outcome in outcomes):
        raise typer.Exit(MISTAKE)


def serve(
    cron: Cron = "0 * * * *",
    inbox: Inbox = Path("inbox"),
    stocks: Stocks = Path("stocks"),
    workers: Workers = None,
    scheduler: Scheduler = None,
    lake: LakePath = DEFAULT_LAKE,
) -> None:
    """Refresh on a schedule, and assess on demand through Prefect, until stopped.

    Example: otolith serve --cron "0 6 * * *"
    """
    from otolith.flows.services.dask_workers import worker_wait_seconds
    from otolith.flows.services.prefect_server import prefect_server
    from otolith.flows.serving.centre import Centre
    from otolith.warehouse.lake import known_deliveries, lake_at

    with ExitStack() as stack:
        with working("Checking the lake, Dask and Prefect"):
            centre = Centre.checked(inbox, stocks, lake, workers, scheduler)
            server = stack.enter_context(prefect_server(is_for_serving=True))
            _check_schedule(cron)
            known_deliveries(lake_at(lake))
            worker_wait_seconds()  # A slip in it would otherwise fail each run.
            if scheduler:
                _check_cluster(workers, scheduler)
            from otolith.flows.serving.deployments import serve_deployments

            stack.enter_context(server.connected())
        messages.print(
            f"Watching {centre.inbox} and {centre.stocks} on the schedule '{cron}'.\n"
            f"{server.directions()}\n"
            "Run assess/assess there to assess a stock now. Ctrl-C stops the service."
        )
        serve_deployments(centre, cron, server)


def _check_cluster(workers: int | None, scheduler: str) -> None:
    from otolith.flows.services.dask_cluster import dask_cluster
    from otolith.flows.services.dask_workers import worker_wait_seconds

    with dask_cluster(workers, scheduler) as cluster:
        if not cluster.count_workers():
            messages.print(
                f"The Dask scheduler at {scheduler} has no workers yet. Each run will ask for one, "
                f"and wait up to {worker_wait_seconds():g} s."
            )


def _check_schedule(cron: str) -> None:
    from prefect.client.schemas.schedules import CronSchedule

    try:
        CronSchedule(cron=cron)
    except ValueError:
        raise InputError(
            f"--cron '{cron}' is no schedule. Give minute, hour, day, month and weekday, in "
            'quotes: "0 6 * * *" is each day at 06:00 UTC.'
        ) from None
