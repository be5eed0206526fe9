"""A step of a flow: one Prefect task, shown in the terminal while it runs."""

from collections.abc import Callable
from typing import TypeVar

from prefect import task
from prefect.cache_policies import NO_CACHE

from otolith.flows.progress import Advance, working

Result = TypeVar("Result")


def step(doing: str, work: Callable[[], Result]) -> Result:
    return counted_step(doing, None, lambda _: work())


def counted_step(doing: str, total: int | None, work: Callable[[Advance], Result]) -> Result:
    """A step with a progress bar, which `work` moves on."""

    # It takes no arguments, or Prefect would search every table and model for its futures.
    @task(name=doing, task_run_name=doing, cache_policy=NO_CACHE, persist_result=False)
    def run() -> Result:
        with working(doing, total) as advance:
            return work(advance)

    return run()
