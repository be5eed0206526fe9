"""Trying work again after a fault that may pass."""

from collections.abc import Callable, Sequence
from typing import Any, TypeVar

from prefect import State, task
from prefect.cache_policies import NO_CACHE

from otolith.flows.progress import warn
from otolith.schemas.errors import UnreachableError

Result = TypeVar("Result")

UNATTENDED_PAUSES_SECONDS = (10, 60, 300)


def may_pass(error: object) -> bool:
    """A server or a disk may come back. Bad data and bugs would fail in the same way again."""
    return isinstance(error, UnreachableError | OSError)


def retried(doing: str, work: Callable[[], Result], pauses_seconds: Sequence[int]) -> Result:
    """One more attempt after each pause. `work` must leave nothing behind when it fails."""
    if not pauses_seconds:
        return work()
    return task(
        name=doing,
        task_run_name=lambda: doing,
        retries=len(pauses_seconds),
        retry_delay_seconds=[float(pause) for pause in pauses_seconds],
        retry_condition_fn=_is_worth_retrying,
        cache_policy=NO_CACHE,
        persist_result=False,
    )(lambda: work())()


def _is_worth_retrying(task: Any, task_run: Any, state: State[Any]) -> bool:
    if is_passing := may_pass(state.data):
        warn(f"{state.data} That may pass, so it will be tried again.")
    return is_passing
