"""A step of work, shown in the terminal while it runs. Within a flow it is one Prefect task."""

from collections.abc import Callable
from typing import TypeVar

from prefect import task
from prefect.cache_policies import NO_CACHE
from prefect.context import FlowRunContext

from otolith.flows.progress import Advance, working

Result = TypeVar("Result")


def step(doing: str, work: Callable[[], Result]) -> Result:
    return counted_step(doing, None, lambda _: work())


def counted_step(doing: str, total: int | None, work: Callable[[Advance], Result]) -> Result:
    """A step with a progress bar, which `work` moves on."""

    # It takes no arguments, or Prefect would search every table and model for its futures.
    def run() -> Result:
        with working(doing, total) as advance:
            return work(advance)

    if FlowRunContext.get() is None:
        return run()
    # Given as text, the run's name would be a template, and it may hold a user's file name.
    as_task = task(
        name=doing, task_run_name=lambda: doing, cache_policy=NO_CACHE, persist_result=False
    )
    return as_task(run)()
