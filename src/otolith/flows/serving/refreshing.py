"""Loading what is new in the inbox, and assessing the stocks that have changed."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack
from functools import cache, partial
from pathlib import Path
from typing import Literal, NamedTuple

from prefect import flow
from prefect.artifacts import create_table_artifact

from otolith.flows.assessment.flow import assess
from otolith.flows.assessment.retrying import may_pass, retried
from otolith.flows.assessment.steps import step
from otolith.flows.progress import working_if_slow
from otolith.flows.services.dask_cluster import dask_cluster
from otolith.flows.serving.centre import Centre
from otolith.schemas.errors import InputError
from otolith.warehouse.history.staleness import reason_to_reassess
from otolith.warehouse.inbox import Arrival, arrivals, tending
from otolith.warehouse.intake import naming_the_options_file
from otolith.warehouse.lake import Lake, ingest_deliveries, known_deliveries
from otolith.warehouse.problems import DataError
from otolith.warehouse.report.words import counted
from otolith.warehouse.stock_file import read_stock_file
from otolith.warehouse.validation import validate_deliveries


class Outcome(NamedTuple):
    subject: str
    """A delivery's path in the inbox, or a stock's folder."""
    result: Literal["loaded", "set aside", "assessed", "unchanged", "failed", "skipped"]
    detail: str = ""


@flow(name="refresh", persist_result=False)
def refresh(centre: Centre, pauses_seconds: Sequence[int] = ()) -> list[Outcome]:
    """A bad file or stock does not hold up the others. A lake that cannot be reached does."""
    lake = Lake.at(centre.lake)
    with tending(centre.inbox) as is_ours:
        if not is_ours:
            return [Outcome(centre.inbox.name, "skipped", "Another refresh is under way.")]
        # A fault of the lake must stop us here, and not be taken for a fault of each file.
        retried("Opening the lake", partial(known_deliveries, lake), pauses_seconds)
        outcomes = [
            retried(f"Loading {arrival.name}", partial(_load, lake, arrival), pauses_seconds)
            for arrival in arrivals(centre.inbox)
        ]
        outcomes += _reassess(centre, lake, pauses_seconds)
    if outcomes:
        rows = [outcome._asdict() for outcome in outcomes]
        create_table_artifact(rows, key="refresh", description="Files and stocks")
    return outcomes


def _load(lake: Lake, arrival: Arrival) -> Outcome:
    def load() -> Outcome:
        known = known_deliveries(lake)
        try:
            with naming_the_options_file("options.yaml in the file's folder"):
                deliveries = arrival.deliveries()
                validate_deliveries(deliveries, already_valid=known)
        except Exception as error:
            if may_pass(error):
                raise
            return _set_aside(arrival, error)
        try:
            added = ingest_deliveries(lake, deliveries, arrival.stock).added
        except DataError as error:
            return _set_aside(arrival, error)
        # If we die before this, the file is found again, and loading it twice changes nothing.
        arrival.file_away()
        records = counted(sum(delivery.records.count for delivery in added), "record")
        return Outcome(arrival.name, "loaded", records if added else "It was there already.")

    return step(f"Reading {arrival.name}", load)


def _set_aside(arrival: Arrival, error: Exception) -> Outcome:
    moved = arrival.set_aside(_in_words(error))
    return Outcome(arrival.name, "set aside", f"{_in_words(error)}\nIt is now {moved}.")


def _in_words(error: Exception) -> str:
    return str(error) if isinstance(error, InputError) else f"Otolith failed on it: {error!r}"


def _reassess(centre: Centre, lake: Lake, pauses_seconds: Sequence[int]) -> Iterator[Outcome]:
    with ExitStack() as stack:

        @cache
        def scheduler() -> str:
            """Local workers start only if a stock needs them, and then serve all."""
            with working_if_slow("Waiting for Dask"):
                return stack.enter_context(dask_cluster(centre.workers, centre.scheduler)).address

        for name, folder in centre.stock_folders().items():
            try:
                yield _reassess_one(lake, folder, scheduler, pauses_seconds)
            except Exception as error:
                if may_pass(error):
                    raise
                yield Outcome(name, "failed", _in_words(error))


def _reassess_one(
    lake: Lake, folder: Path, scheduler: Callable[[], str], pauses_seconds: Sequence[int]
) -> Outcome:
    def compare() -> str | None:
        return reason_to_reassess(lake, read_stock_file(folder))

    looking = partial(step, f"Looking for changes in {folder.name}", compare)
    if not (reason := retried(f"Comparing {folder.name}", looking, pauses_seconds)):
        return Outcome(folder.name, "unchanged")
    done = assess(str(folder), str(lake), scheduler=scheduler(), pauses_seconds=pauses_seconds)
    if not done.standing.fit["converged"]:
        return Outcome(folder.name, "failed", f"The fit of run {done.run_id} did not converge.")
    return Outcome(folder.name, "assessed", f"Run {done.run_id}, since {reason}.")
