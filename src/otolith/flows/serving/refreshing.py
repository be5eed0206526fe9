"""Loading what is new in the inbox, and assessing the stocks that have changed."""

from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from functools import cache
from pathlib import Path

from prefect import flow
from prefect.artifacts import create_table_artifact

from otolith.flows.assessment.flow import assess
from otolith.flows.progress import working_if_slow
from otolith.flows.services.dask_cluster import dask_cluster
from otolith.flows.serving.centre import Centre
from otolith.flows.serving.outcomes import Outcome, in_words
from otolith.flows.serving.receiving import receive
from otolith.flows.tasks import may_pass, on_prefect, task
from otolith.stock_file import read_stock_file
from otolith.warehouse.intake.inbox import tending
from otolith.warehouse.lake import Lake, lake_at
from otolith.warehouse.runs.staleness import reason_to_reassess


@flow(name="refresh", persist_result=False)
def refresh(centre: Centre, pauses_seconds: Sequence[int] = ()) -> list[Outcome]:
    """Load what is new in the centre's inbox, and assess the stocks that have changed.

    Gives the outcome of each delivery and each stock. A bad file or stock does not hold up the
    others. A lake that cannot be reached does, once it has been tried again after each of
    `pauses_seconds`.
    """
    lake = lake_at(centre.lake)
    with on_prefect(pauses_seconds), tending(centre.inbox) as is_ours:
        if not is_ours:
            return [Outcome(centre.inbox.name, "skipped", "Another refresh is under way.")]
        outcomes = list(receive(lake, centre.inbox))
        outcomes += _reassess(centre, lake, [*outcomes], pauses_seconds)
    if outcomes:
        rows = [outcome._asdict() for outcome in outcomes]
        create_table_artifact(rows, key="refresh", description="Files and stocks")
    return outcomes


def _reassess(
    centre: Centre, lake: Lake, received: list[Outcome], pauses_seconds: Sequence[int]
) -> Iterator[Outcome]:
    with ExitStack() as stack:

        @cache
        def scheduler() -> str:
            """Local workers start only if a stock needs them, and then serve all."""
            with working_if_slow("Waiting for Dask"):
                return stack.enter_context(dask_cluster(centre.workers, centre.scheduler)).address

        for name, reason in centre.closed_folders().items():
            yield Outcome(name, "failed", reason)
        for name, folder in centre.stock_folders().items():
            try:
                look = _find_changes.named(f"Looking for changes in {name}").after(received)
                if change := look(lake, folder):
                    yield _assess(lake, folder, change, scheduler(), pauses_seconds)
                else:
                    yield Outcome(name, "unchanged")
            except Exception as error:
                if may_pass(error):
                    raise
                yield Outcome(name, "failed", in_words(error))


@task("Looking for changes")
def _find_changes(lake: Lake, folder: Path) -> str | None:
    return reason_to_reassess(lake, read_stock_file(folder))


def _assess(
    lake: Lake, folder: Path, reason: str, scheduler: str, pauses_seconds: Sequence[int]
) -> Outcome:
    done = assess(  # type: ignore[call-overload]  # Prefect's types leave out `wait_for`.
        str(folder),
        str(lake),
        scheduler=scheduler,
        pauses_seconds=pauses_seconds,
        wait_for=reason,
    )
    if not done.status.fit["converged"]:
        return Outcome(folder.name, "failed", f"The fit of run {done.run_id} did not converge.")
    return Outcome(folder.name, "assessed", f"Run {done.run_id}, since {reason}.")
