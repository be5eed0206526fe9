"""Loading what is new in the inbox, and assessing the stocks that have changed."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack
from functools import cache, partial
from pathlib import Path

from prefect import flow
from prefect.artifacts import create_table_artifact

from otolith.flows.assessment.flow import assess
from otolith.flows.assessment.retrying import may_pass, retried
from otolith.flows.assessment.steps import step
from otolith.flows.progress import working_if_slow
from otolith.flows.services.dask_cluster import dask_cluster
from otolith.flows.serving.centre import Centre
from otolith.flows.serving.outcomes import Outcome, in_words
from otolith.flows.serving.receiving import receive
from otolith.stock_file import read_stock_file
from otolith.warehouse.intake.inbox import tending
from otolith.warehouse.lake import Lake, lake_at
from otolith.warehouse.runs.staleness import reason_to_reassess


@flow(name="refresh", persist_result=False)
def refresh(centre: Centre, pauses_seconds: Sequence[int] = ()) -> list[Outcome]:
    """A bad file or stock does not hold up the others. A lake that cannot be reached does."""
    lake = lake_at(centre.lake)
    with tending(centre.inbox) as is_ours:
        if not is_ours:
            return [Outcome(centre.inbox.name, "skipped", "Another refresh is under way.")]
        outcomes = list(receive(lake, centre.inbox, pauses_seconds))
        outcomes += _reassess(centre, lake, pauses_seconds)
    if outcomes:
        rows = [outcome._asdict() for outcome in outcomes]
        create_table_artifact(rows, key="refresh", description="Files and stocks")
    return outcomes


def _reassess(centre: Centre, lake: Lake, pauses_seconds: Sequence[int]) -> Iterator[Outcome]:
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
                yield _reassess_one(lake, folder, scheduler, pauses_seconds)
            except Exception as error:
                if may_pass(error):
                    raise
                yield Outcome(name, "failed", in_words(error))


def _reassess_one(
    lake: Lake, folder: Path, scheduler: Callable[[], str], pauses_seconds: Sequence[int]
) -> Outcome:
    def compare() -> str | None:
        return reason_to_reassess(lake, read_stock_file(folder))

    looking = partial(step, f"Looking for changes in {folder.name}", compare)
    if not (reason := retried(f"Comparing {folder.name}", looking, pauses_seconds)):
        return Outcome(folder.name, "unchanged")
    done = assess(str(folder), str(lake), scheduler=scheduler(), pauses_seconds=pauses_seconds)
    if not done.status.fit["converged"]:
        return Outcome(folder.name, "failed", f"The fit of run {done.run_id} did not converge.")
    return Outcome(folder.name, "assessed", f"Run {done.run_id}, since {reason}.")
